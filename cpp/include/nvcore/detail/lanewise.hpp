// The words in which one source serves a single item and several side by side.
//
// In such a source `Real` is a double, or the Lanes of src/forecast/lanes.hpp, which overloads all
// of these. It chooses with where() rather than `if`, and each lane gets the bits that a double
// would.
#pragma once

#include <cmath>
#include <cstddef>

#include "nvcore/detail/period.hpp"

namespace nvcore {

template <class Real>
using FlagOf = decltype(Real{} < Real{});

template <class Real>
inline constexpr std::size_t kLanesOf = sizeof(Real) / sizeof(double);

NVCORE_INLINE double where(bool flag, double yes, double no) { return flag ? yes : no; }
NVCORE_INLINE bool in_any_lane(bool flag) { return flag; }
NVCORE_INLINE double absolute(double value) { return std::abs(value); }
NVCORE_INLINE double square_root(double value) { return std::sqrt(value); }

// std::clamp, in the form that compiles to two vector instructions.
NVCORE_INLINE double between(double value, double low, double high) {
  return lesser(high, greater(low, value));
}

// For the rare work that is done a lane at a time.
NVCORE_INLINE double& in_lane(double& value, std::size_t) { return value; }
NVCORE_INLINE double in_lane(const double& value, std::size_t) { return value; }
template <class Work>
NVCORE_INLINE void for_lanes_where(bool flag, Work work) {
  if (flag) work(0);
}

}  // namespace nvcore
