// Lays generators out as the kernels want them.
#pragma once

#include <span>

#include "kernels/kernels.hpp"
#include "nvcore/random.hpp"

namespace nvcore {

inline kernels::LaneGenerators side_by_side(std::span<const Generator, kLanes> generators) {
  kernels::LaneGenerators lanes;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t i = 0; i < 4; ++i) lanes.word[i][lane] = generators[lane].state()[i];
  }
  return lanes;
}

}  // namespace nvcore
