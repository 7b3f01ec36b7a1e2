#include "nvcore/bayes/candidate.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "support/root.hpp"

namespace nvcore {
namespace {

// Demand that is rebuilt as sales plus lost sales can miss a listed fraction by this much.
constexpr double kDemandRounding = 4e-16;
// An end of the support is treated as a point this close to it, where densities are finite.
constexpr double kClosest = 1e-300;

double log_sum(double first, double second) {
  const auto [smaller, larger] = std::minmax(first, second);
  return smaller == -kInfinity ? larger : larger + std::log1p(std::exp(smaller - larger));
}

}  // namespace

Candidate::Candidate(const Field& table)
    : discrete_(table["discrete"].flag()),
      low_(table["low"].number(0, 1e300)),
      high_(table["high"].number(low_, kInfinity)),
      values_(table["values"].numbers()),
      log_masses_(table["log_masses"].numbers(values_.size(), -kInfinity, 1e-3)) {
  const auto is_inside = [&](double x) { return x >= low_ && x <= std::min(high_, 1e300); };
  table["values"].require(
      std::ranges::all_of(values_, is_inside) &&
          std::ranges::adjacent_find(values_, std::greater_equal()) == values_.end(),
      "rising numbers from low to high");
  whole_ = discrete_ &&
           std::ranges::all_of(values_, [](double x) { return is_quantity(x, Units::whole); });
  if (!table["density"].is_null()) {
    curves_.emplace(Curves{LogCurve(table["density"]), LogCurve(table["survival"])});
  }
  table.require(curves_ ? whole_ == discrete_ : discrete_ && !values_.empty(),
                "continuous with curves, whole with curves, or a list of values");

  log_tails_.assign(values_.size() + 1, -kInfinity);
  for (std::size_t i = values_.size(); i-- > 0;) {
    const double next = discrete_ ? values_[i] + 1 : values_[i];
    const bool gap = curves_ && !(discrete_ && is_at(i + 1, next));
    log_tails_[i] = log_sum(log_masses_[i], gap ? unlisted_tail(next) : log_tails_[i + 1]);
  }
}

Json Candidate::json() const {
  return Json::object({{"discrete", discrete_},
                       {"low", low_},
                       {"high", high_},
                       {"values", values_},
                       {"log_masses", log_masses_},
                       {"density", curves_ ? curves_->density.json() : Json()},
                       {"survival", curves_ ? curves_->survival.json() : Json()}});
}

double Candidate::position(double x) const {
  const double from_low = std::log(std::max(x - low_, kClosest));
  return high_ == kInfinity ? from_low : from_low - std::log(std::max(high_ - x, kClosest));
}

double Candidate::unlisted_tail(double x) const {
  return x >= high_ ? -kInfinity : std::min(curves_->survival.at(position(x)), 0.0);
}

std::size_t Candidate::first_from(double x) const {
  // Most lists count up from `low`.
  if (const double offset = x - low_; offset >= 0 && offset < static_cast<double>(values_.size())) {
    const auto index = static_cast<std::size_t>(offset);
    if (values_[index] == x) return index;
  }
  return static_cast<std::size_t>(std::ranges::lower_bound(values_, x * (1 - kDemandRounding)) -
                                  values_.begin());
}

bool Candidate::is_at(std::size_t index, double x) const {
  return index < values_.size() && values_[index] <= x * (1 + kDemandRounding);
}

double Candidate::log_mass(double x) const {
  if (const std::size_t index = first_from(x); is_at(index, x)) return log_masses_[index];
  if (!whole_ || !curves_ || x < low_ || x > high_ || x != std::floor(x)) return -kInfinity;
  return curves_->density.at(position(x));
}

double Candidate::log_density(double x) const {
  return discrete_ || x < low_ || x > high_ ? -kInfinity : curves_->density.at(position(x));
}

double Candidate::log_at_least(double x) const {
  if (x <= low_) return 0;
  if (whole_) x = std::ceil(x);
  const std::size_t index = first_from(x);
  return !curves_ || is_at(index, x) ? log_tails_[index] : unlisted_tail(x);
}

double Candidate::log_above(double x) const {
  if (x < low_) return 0;
  if (whole_) return log_at_least(std::floor(x) + 1);
  if (curves_) return unlisted_tail(x);
  const std::size_t index = first_from(x);
  return log_tails_[index + is_at(index, x)];
}

double Candidate::upper_quantile(double tail) const {
  const auto is_enough = [&, limit = std::log(tail)](double x) { return log_above(x) <= limit; };
  if (!curves_) {
    const auto found = std::ranges::partition_point(values_, std::not_fn(is_enough));
    return found == values_.end() ? values_.back() : *found;
  }
  if (whole_) {
    const double highest = std::floor(std::min(high_, kMaxWhole));
    return first_whole(is_enough, std::min(std::floor(low_), highest), highest, 0);
  }
  if (is_enough(low_)) return low_;
  const auto sign = [&](double x) { return Tangent{is_enough(x) ? 1.0 : -1.0, kNone}; };
  return find_root(sign, std::max(low_, kClosest), std::clamp(high_, kClosest, 1e300), kNone);
}

}  // namespace nvcore
