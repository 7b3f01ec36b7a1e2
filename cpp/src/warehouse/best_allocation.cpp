#include "nvcore/warehouse/best_allocation.hpp"

#include <cmath>

namespace nvcore {
namespace {

// Adds one retailer's holding and stockout cost at each level. Every term is positive, so nothing
// cancels.
void add_level_costs(const Costs& rates, std::span<const double> levels,
                     std::span<const double> demand, std::size_t stride, std::span<double> costs) {
  // Gap i holds the demands above level i - 1, up to level i.
  struct Gap {
    double count = 0, to_upper = 0, to_lower = 0;
  };
  const std::size_t size = levels.size();
  std::vector<Gap> gaps(size + 1);
  for (std::size_t at = 0; at < demand.size(); at += stride) {
    const double wanted = demand[at];
    const auto i =
        static_cast<std::size_t>(std::ranges::lower_bound(levels, wanted) - levels.begin());
    ++gaps[i].count;
    if (i < size) gaps[i].to_upper += levels[i] - wanted;
    if (i > 0) gaps[i].to_lower += wanted - levels[i - 1];
  }
  double below = 0, left_over = 0;
  for (std::size_t i = 1; i < size; ++i) {
    below += gaps[i - 1].count;
    left_over += below * (levels[i] - levels[i - 1]) + gaps[i].to_upper;
    costs[i] += rates.overage() * left_over;
  }
  double above = 0, shortage = 0;
  for (std::size_t i = size; i-- > 0;) {
    shortage += gaps[i + 1].to_lower;
    costs[i] += rates.stockout() * shortage;
    above += gaps[i + 1].count;
    if (i > 0) shortage += above * (levels[i] - levels[i - 1]);
  }
}

// Row k has the least cost at which the first k retailers take exactly each total.
std::vector<double> least_costs(const AllocationGrid& grid, std::span<const double> costs) {
  const std::size_t width = grid.totals(), size = grid.steps().size();
  std::vector<double> least((grid.retailers() + 1) * width, kInfinity);
  least[0] = 0;
  for (std::size_t k = 0; k < grid.retailers(); ++k) {
    const double* before = &least[k * width];
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t step = grid.steps()[i], count = std::min(grid.totals(k), width - step);
      const double cost = costs[k * size + i];
      double* after = &least[(k + 1) * width + step];
      for (std::size_t s = 0; s < count; ++s) after[s] = std::min(after[s], before[s] + cost);
    }
  }
  return least;
}

}  // namespace

Allocation cheapest_allocation(const Warehouse& warehouse, const AllocationGrid& grid,
                               std::vector<double> costs, double periods) {
  const std::size_t width = grid.totals(), size = grid.steps().size();
  for (std::size_t at = 0; at < costs.size(); ++at) {
    costs[at] += periods * warehouse.retailers()[at / size].delivery_cost(grid.levels()[at % size]);
  }
  const std::vector<double> least = least_costs(grid, costs);

  std::size_t total = 0;
  double best = kInfinity;
  for (std::size_t s = 0; s < width; ++s) {
    const double sent = static_cast<double>(s) * grid.units_per_step();
    const double cost = least[grid.retailers() * width + s] + periods * warehouse.own_cost(sent);
    if (cost < best) best = cost, total = s;
  }
  if (!std::isfinite(best)) throw std::invalid_argument("demand is so large that costs overflow");

  Choices choices(grid.retailers());
  for (std::size_t k = grid.retailers(); k-- > 0;) {
    // The same sum as before, so it is found exactly.
    std::size_t& i = choices[k];
    while (least[k * width + total - grid.steps()[i]] + costs[k * size + i] !=
           least[(k + 1) * width + total]) {
      ++i;
    }
    total -= grid.steps()[i];
  }
  return {grid.quantities(choices), best};
}

Allocation best_allocation(const Warehouse& warehouse, std::span<const double> demand,
                           std::vector<double> levels) {
  const AllocationGrid grid(warehouse, std::move(levels));
  const std::size_t periods = warehouse.check_table("demand", demand, Units::real);
  if (periods == 0) throw std::invalid_argument("demand must not be empty");
  const std::size_t size = grid.steps().size();
  std::vector<double> costs(grid.cells());
  for (std::size_t k = 0; k < warehouse.size(); ++k) {
    add_level_costs(warehouse.retailers()[k].costs(), grid.levels(), demand.subspan(k),
                    warehouse.size(), std::span(costs).subspan(k * size, size));
  }
  return cheapest_allocation(warehouse, grid, std::move(costs), static_cast<double>(periods));
}

}  // namespace nvcore
