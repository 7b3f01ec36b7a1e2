// The items that share one `Real`: a single policy's, or kLanes of a table's.
#pragma once

#include <array>
#include <type_traits>

#include "forecast/lanes.hpp"

namespace nvcore::effects {

template <class Real>
struct Bundle {
  std::array<std::size_t, kLanesOf<Real>> items;  // spare lanes repeat the first, and never learn
  std::size_t size;
};

// One item's entries in an array of `Real`s.
template <class Number>
struct OneLane {
  Number* first;
  std::size_t stride;

  Number& operator[](std::size_t index) const { return first[index * stride]; }
};

template <class Real>
NVCORE_INLINE auto one_lane(Real* values, std::size_t lane) {
  using Number = std::conditional_t<std::is_const_v<Real>, const double, double>;
  return OneLane<Number>{reinterpret_cast<Number*>(values) + lane, kLanesOf<Real>};
}

template <class Real>
NVCORE_INLINE void update(const FlagOf<Real>& lanes, Real& value,
                          const std::type_identity_t<Real>& next) {
  value = where(lanes, next, value);
}

template <class Real>
NVCORE_INLINE double lane_sum(const Real& value) {
  double sum = 0;
  for (std::size_t lane = 0; lane < kLanesOf<Real>; ++lane) sum += in_lane(value, lane);
  return sum;
}

template <class Real>
NVCORE_INLINE FlagOf<Real> is_known(const Real& value) {
  return value == value;  // which NaN is not
}

}  // namespace nvcore::effects
