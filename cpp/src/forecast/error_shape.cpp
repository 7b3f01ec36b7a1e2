#include "nvcore/detail/forecast/error_shape.hpp"

#include <cmath>

#include "kernels/wide_vectors.hpp"

namespace nvcore::adaptive {

using namespace tuning;

// Student's t with four degrees of freedom, whose mean absolute value is 1, with each side scaled.
ErrorShape::Table ErrorShape::student(double below, double above, double median) {
  Table shares;
  for (std::size_t i = 0; i < kKnots; ++i) {
    const double t = (kPlaces[i] - median) / (kPlaces[i] > median ? above : below);
    const double x = t / std::sqrt(4 + t * t);
    shares[i] = 0.5 + 0.75 * x - 0.25 * x * x * x;
  }
  shares.front() = 0;
  shares.back() = 1;
  return shares;
}

const ErrorShape::Table& ErrorShape::symmetric() {
  static const Table table = student(1, 1, 0);
  return table;
}

ErrorShape::ErrorShape() : shares_(symmetric()) {}

// Demand cannot fall below zero, so the wider it is for its mean, the more it leans to the right.
void ErrorShape::pull_to_prior(double mean, double spread) {
  static const Table skewed = student(kSkewedBelow, kSkewedAbove, kSkewedMedian);
  const double width = spread / std::max(spread, kFullSkew * mean), skew = width * width;
  // The first pull replaces the symmetric start, which was chosen before the spread was known.
  const double pull = count_ == kPullEvery ? kShapePriorWeight / (kShapePriorWeight + count_)
                                           : kPullEvery * kShapePullToPrior;
  const Table& even = symmetric();
  kernels::with_wide_vectors([=, &shares = shares_, &even] {
    for (std::size_t i = 0; i + 1 < kKnots; ++i) {
      shares[i] = (1 - pull) * shares[i] + pull * ((1 - skew) * even[i] + skew * skewed[i]);
    }
  });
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
