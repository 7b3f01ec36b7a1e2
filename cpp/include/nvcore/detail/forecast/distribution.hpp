// A predictive distribution: a piecewise linear distribution function, shifted and stretched.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace nvcore::adaptive {

// A view of its owner's tables, valid until the owner next learns. It describes the real quantity
// behind demand (see Sale), which may be negative: all of that mass is zero demand.
class Distribution {
 public:
  // `knots` increase, and `shares`, the distribution function at each, rise from 0 to 1.
  Distribution(std::span<const double> knots, std::span<const double> shares, double offset,
               double scale)
      : knots_(knots), shares_(shares), offset_(offset), scale_(scale) {}

  // The same, for demand that comes in multiples of `grain`.
  Distribution in_grains_of(double grain) const {
    Distribution rounded = *this;
    rounded.grain_ = grain;
    return rounded;
  }
  double grain() const { return grain_; }

  // The quantity is offset() + scale() times one of a shape that several periods may share.
  double offset() const { return offset_; }
  double scale() const { return scale_; }
  bool has_shape_of(const Distribution& other) const {
    return shares_.data() == other.shares_.data();
  }
  // Fills `places` with the shape's quantiles at the middle of that many equal shares.
  void sample_shape(std::span<double> places) const;

  double cdf(double quantity) const {
    const double place = (quantity - offset_) / scale_;
    if (place <= knots_.front()) return 0;
    if (place >= knots_.back()) return 1;
    return interpolate(knots_, shares_, place);
  }

  double quantile(double share) const {
    return offset_ + scale_ * (share > 0 ? interpolate(shares_, knots_, share) : knots_.front());
  }

  // The same questions about demand itself, which is never negative and comes in grains.
  double demand_quantile(double share) const;
  double demand_reaches(double stock) const;
  double mean_demand() const;
  // The multiple of `lot` (any quantity, if it is 0) with the least expected cost.
  double best_level(double critical_ratio, double lot) const;
  // The sales to be expected from raising the stock from `low` to `high`, without rounding.
  double sales_between(double low, double high) const;

 private:
  // The last segment that starts below `value`, or the first. Bisection, without branches.
  static std::size_t segment(std::span<const double> sorted, double value) {
    std::size_t first = 0;
    for (std::size_t count = sorted.size() - 1; count > 1; count -= count / 2) {
      first = sorted[first + count / 2] < value ? first + count / 2 : first;
    }
    return first;
  }

  static double interpolate(std::span<const double> from, std::span<const double> to,
                            double value) {
    const std::size_t i = segment(from, value);
    return to[i] + (to[i + 1] - to[i]) * ((value - from[i]) / (from[i + 1] - from[i]));
  }

  std::span<const double> knots_;
  std::span<const double> shares_;
  double offset_;
  double scale_;
  double grain_ = 0;
};

}  // namespace nvcore::adaptive
