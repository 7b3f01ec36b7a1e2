#include "nvcore/detail/bayes/log_curve.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace nvcore {
namespace {

constexpr std::size_t kMaxTerms = 32;

// The bound is far above the logarithm of any double, and keeps every sum finite.
std::vector<double> moderate_numbers(const Field& list) {
  std::vector<double> numbers = list.numbers();
  list.require(std::ranges::all_of(numbers, [](double x) { return std::abs(x) <= 1e4; }),
               "numbers between -10000 and 10000");
  return numbers;
}

}  // namespace

LogCurve::LogCurve(const Field& curve) : edges_(moderate_numbers(curve["edges"])) {
  curve["edges"].require(
      edges_.size() > 1 && std::ranges::adjacent_find(edges_, std::greater_equal()) == edges_.end(),
      "at least two rising numbers");
  for (const Field& piece : curve["series"].items()) {
    const std::vector<double> terms = moderate_numbers(piece);
    piece.require(terms.size() <= kMaxTerms, "at most 32 numbers");
    coefficients_.insert(coefficients_.end(), terms.begin(), terms.end());
    starts_.push_back(coefficients_.size());
  }
  curve["series"].require(starts_.size() == edges_.size(), "one shorter than the edges");
}

Json LogCurve::json() const {
  Json::Array pieces;
  for (std::size_t piece = 0; piece + 1 < edges_.size(); ++piece) {
    pieces.emplace_back(std::vector(series(piece).begin(), series(piece).end()));
  }
  return Json::object({{"edges", edges_}, {"series", std::move(pieces)}});
}

std::span<const double> LogCurve::series(std::size_t piece) const {
  return std::span(coefficients_).subspan(starts_[piece], starts_[piece + 1] - starts_[piece]);
}

double LogCurve::value(std::size_t piece, double along) const {
  const std::span<const double> terms = series(piece);
  if (terms.empty()) return -kInfinity;
  double next = 0, after = 0;  // Clenshaw's recurrence
  for (std::size_t k = terms.size(); --k > 0;) {
    const double current = (terms[k] - after) + 2 * along * next;
    after = next;
    next = current;
  }
  const double grown = std::exp(std::clamp(terms[0] - after + along * next, -690.0, 690.0));
  return (grown - 1 / grown) / 2;
}

double LogCurve::slope(std::size_t piece) const {
  const double slope = (value(piece, 1) - value(piece, -1)) / (edges_[piece + 1] - edges_[piece]);
  // A curve that has levelled off should not drift with the error in its last piece.
  return std::abs(slope) > 1e-5 ? slope : 0;
}

double LogCurve::at(double position) const {
  const auto above = std::upper_bound(edges_.begin() + 1, edges_.end() - 1, position);
  const auto piece = static_cast<std::size_t>(above - edges_.begin() - 1);
  const double left = edges_[piece], right = edges_[piece + 1];
  const double inside = std::clamp(position, left, right);
  const double nearest = value(piece, ((inside - left) - (right - inside)) / (right - left));
  if (inside == position || nearest == -kInfinity) return nearest;
  return std::clamp(nearest + slope(piece) * (position - inside), kFloor, -kFloor);
}

}  // namespace nvcore
