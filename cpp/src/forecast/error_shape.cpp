#include "nvcore/detail/forecast/error_shape.hpp"

#include <cmath>

#include "nvcore/detail/forecast/blend.hpp"

namespace nvcore::adaptive {
namespace {

using namespace tuning;

using Table = std::array<double, ErrorShape::kKnots>;

// Close together near zero and ever wider apart, from about -12 to 84.
constexpr Table kPlaces = [] {
  constexpr std::size_t kZero = 18;
  Table places{};
  for (std::size_t i = 1; kZero + i < places.size(); ++i) {
    places[kZero + i] = 1.17 * places[kZero + i - 1] + 0.13;
    if (i <= kZero) places[kZero - i] = -places[kZero + i];
  }
  return places;
}();

// Student's t with four degrees of freedom, whose mean absolute value is 1.
const Table& prior() {
  static const Table table = [] {
    Table shares;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const double x = kPlaces[i] / std::sqrt(4 + kPlaces[i] * kPlaces[i]);
      shares[i] = 0.5 + 0.75 * x - 0.25 * x * x * x;
    }
    shares.front() = 0;
    shares.back() = 1;
    return shares;
  }();
  return table;
}

}  // namespace

ErrorShape::ErrorShape() : shares_(prior()) {}

Distribution ErrorShape::around(double centre, double spread) const {
  return {kPlaces, shares_, centre, spread};
}

void ErrorShape::learn(double low, double high) {
  // An error beyond the knots belongs to the outermost segment.
  low = std::min(low, shares_[kKnots - 2]);
  high = std::max(high, shares_[1]);
  if (high - low < 1e-13) return;
  const double gain = std::max(kLeastShapeGain, 1 / (++count_ + kShapePriorWeight));
  const double kept = 1 - gain - kShapePullToPrior, slope = gain / (high - low);
  const Table& start = prior();
  for (std::size_t i = 1; i + 1 < kKnots; ++i) {
    const double rise = (shares_[i] - low) * slope;
    const double floored = rise > 0 ? rise : 0;
    shares_[i] =
        kept * shares_[i] + (floored < gain ? floored : gain) + kShapePullToPrior * start[i];
  }
}

Json ErrorShape::save() const {
  return Json::object({{"shares", save_array(shares_)}, {"count", count_}});
}

void ErrorShape::restore(const Field& saved) {
  shares_ = restore_array<kKnots>(saved["shares"], 0, 1);
  saved["shares"].require(
      shares_.front() == 0 && shares_.back() == 1 && std::ranges::is_sorted(shares_),
      "rising from 0 to 1");
  count_ = saved["count"].number(0, kMaxWhole);
}

}  // namespace nvcore::adaptive
