#include "nvcore/warehouse/allocation_grid.hpp"

#include <cmath>
#include <numeric>

namespace nvcore {
namespace {

void check_size(std::string_view name, double size, double limit) {
  if (size <= limit) return;
  refuse(name, "at most " + show(limit) + " (use fewer, evenly spaced levels)", size);
}

}  // namespace

AllocationGrid::AllocationGrid(const Warehouse& warehouse, std::vector<double> levels)
    : retailers_(warehouse.size()), levels_(sorted_levels(std::move(levels), Units::whole)) {
  if (levels_[0] != 0) {
    throw std::invalid_argument(
        "levels must include 0, so that a retailer can be sent nothing, but the lowest is " +
        show(levels_[0]));
  }
  if (levels_.size() == 1) throw std::invalid_argument("levels must include one above 0");
  const double supply = warehouse.supply();
  if (supply < levels_[1]) {
    refuse("supply", "at least the lowest of the levels above 0 (" + show(levels_[1]) + ")",
           supply);
  }
  const std::span<const double> usable(levels_.begin(), std::ranges::upper_bound(levels_, supply));
  std::int64_t divisor = 0;
  for (const double level : usable) divisor = std::gcd(divisor, static_cast<std::int64_t>(level));
  units_per_step_ = static_cast<double>(divisor);

  const auto retailers = static_cast<double>(retailers_);
  const double capacity = std::min(static_cast<double>(static_cast<std::int64_t>(supply) / divisor),
                                   retailers * (usable.back() / units_per_step_));
  check_size("retailers x levels", retailers * static_cast<double>(levels_.size()), kMaxCells);
  check_size("retailers x supply", retailers * capacity, kMaxCells);
  check_size("supply", capacity, kMaxSteps);
  check_size("retailers x levels x supply",
             retailers * static_cast<double>(usable.size()) * capacity, kMaxWork);
  capacity_ = static_cast<std::size_t>(capacity);
  for (const double level : usable) {
    steps_.push_back(static_cast<std::size_t>(level / units_per_step_));
  }
}

std::vector<double> AllocationGrid::quantities(const Choices& choices) const {
  std::vector<double> allocation(choices.size());
  for (std::size_t k = 0; k < choices.size(); ++k) allocation[k] = levels_[choices[k]];
  return allocation;
}

}  // namespace nvcore
