// What a replay returns to Python.
#pragma once

#include "common.hpp"
#include "nvcore/detail/replay.hpp"

namespace nvcore::bindings {

// A row per field of Trajectory in _policies/replay.py, and a column per period.
inline py::array_t<double> to_trajectory(const std::vector<ReplayedPeriod>& periods) {
  return to_table(periods, {&ReplayedPeriod::order, &Period::stock, &Period::sales, &Period::lost,
                            &Period::left, &Period::expired, &Period::overdue});
}

}  // namespace nvcore::bindings
