// The best fixed allocation in hindsight, by dynamic programming over the units allocated.
#pragma once

#include "nvcore/warehouse/allocation_grid.hpp"

namespace nvcore {

struct Allocation {
  std::vector<double> levels;
  double cost;
};

// `demand` is periods x retailers, row-major. Of equally good allocations, one that sends least.
Allocation best_allocation(const Warehouse& warehouse, std::span<const double> demand,
                           std::vector<double> levels);

// The same from each retailer's holding and stockout costs over `periods` periods, as a
// retailers x grid.levels() table. The fixed costs and the warehouse's own are added here.
Allocation cheapest_allocation(const Warehouse& warehouse, const AllocationGrid& grid,
                               std::vector<double> costs, double periods);

}  // namespace nvcore
