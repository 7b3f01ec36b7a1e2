// The best that could have been done, knowing the demand. Empty `levels` allow any level.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/detail/parallel.hpp"

namespace nvcore {

struct FixedLevel {
  double level;
  double cost;
};

struct LevelSequence {
  std::vector<double> levels;
  double cost;
};

// Of equally good levels, the lowest.
FixedLevel best_fixed(std::span<const double> demand, const Costs& costs,
                      std::span<const double> levels = {});

// The cost of the best fixed level over the first 1, 2, ... periods.
std::vector<double> running_best_cost(std::span<const double> demand, const Costs& costs);

// The cheapest sequence that changes level at most `switches` times.
LevelSequence best_switching(std::span<const double> demand, const Costs& costs,
                             std::int64_t switches, std::span<const double> levels = {},
                             const Watcher& watcher = {});

}  // namespace nvcore
