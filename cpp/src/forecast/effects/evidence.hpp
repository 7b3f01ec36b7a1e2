// What a record is, and what it is found to show.
#pragma once

#include "forecast/effects/bundle.hpp"

namespace nvcore::effects {

template <class Real>
struct Record {
  Real amount;    // NaN if there is no record
  Real censored;  // 1 if the amount is only a lower bound on demand, or else 0
};

// A weighted mean in the making. Weights are inverse variances.
template <class Real>
struct BasicMean {
  Real weight = 0;
  Real sum = 0;

  NVCORE_INLINE void add(const BasicMean& other) {
    weight += other.weight;
    sum += other.sum;
  }
  // The same mean with a weight of at most 1, as evidence of a pattern of this typical size.
  NVCORE_INLINE BasicMean as_one_period(double size) const {
    const Real scale = 1 / (weight + 1 / (size * size));
    return {weight * scale, sum * scale};
  }
  NVCORE_INLINE BasicMean only(const FlagOf<Real>& lanes) const {
    return {where(lanes, weight, 0), where(lanes, sum, 0)};
  }
  NVCORE_INLINE BasicMean<double> of_lane(std::size_t lane) const {
    return {in_lane(weight, lane), in_lane(sum, lane)};
  }
};
using Mean = BasicMean<double>;

// What one record showed. Errors are relative to the forecast.
template <class Real>
struct Residuals {
  BasicMean<Real> error;     // of the whole forecast
  Real robust_weight;        // the error's, less if it is an outlier
  BasicMean<Real> surprise;  // of a plain smoother that knows the features, but no shared pattern
  BasicMean<Real> weekday;   // demand over the forecast without its weekday factor
  Real gain;                 // the share of the error that stays in the level

  NVCORE_INLINE Residuals only(const FlagOf<Real>& lanes) const {
    return {error.only(lanes), where(lanes, robust_weight, 0), surprise.only(lanes),
            weekday.only(lanes), where(lanes, gain, 0)};
  }
  NVCORE_INLINE Residuals<double> of_lane(std::size_t lane) const {
    return {error.of_lane(lane), in_lane(robust_weight, lane), surprise.of_lane(lane),
            weekday.of_lane(lane), in_lane(gain, lane)};
  }
};

}  // namespace nvcore::effects
