// The allocations open to a warehouse: a level for each retailer, in all at most the supply.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "nvcore/warehouse/chain.hpp"

namespace nvcore {

// An allocation, as each retailer's position among the levels.
using Choices = std::vector<std::size_t>;

// The recursions run over totals in steps of the levels' greatest common divisor, so that packs
// of 50 cost no more than single units.
class AllocationGrid {
 public:
  static constexpr double kMaxSteps = 1e6;  // in the supply
  static constexpr double kMaxCells = 1e7;  // retailers x levels, and retailers x steps
  static constexpr double kMaxWork = 2e9;   // retailers x levels x steps

  // `levels` are whole and distinct, in any order, and include 0.
  AllocationGrid(const Warehouse& warehouse, std::vector<double> levels);

  std::size_t retailers() const { return retailers_; }
  // In increasing order.
  const std::vector<double>& all_levels() const { return levels_; }
  // Those within the supply, and the same in steps.
  std::span<const double> levels() const { return std::span(levels_).first(steps_.size()); }
  const std::vector<std::size_t>& steps() const { return steps_; }
  double units_per_step() const { return units_per_step_; }

  // The number of totals, from 0 up, that the first `count` retailers might have.
  std::size_t totals(std::size_t count) const {
    return std::min(count * steps_.back(), capacity_) + 1;
  }
  std::size_t totals() const { return capacity_ + 1; }
  // The size of a retailers x levels() table.
  std::size_t cells() const { return retailers_ * steps_.size(); }
  std::size_t work() const { return cells() * totals(); }

  std::vector<double> quantities(const Choices& choices) const;

 private:
  std::size_t retailers_;
  std::vector<double> levels_;
  std::vector<std::size_t> steps_;
  double units_per_step_;
  std::size_t capacity_;
};

}  // namespace nvcore
