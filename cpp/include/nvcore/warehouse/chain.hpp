// One warehouse that shares a perishable supply among retailers, and what a period costs.
//
// Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand Data",
// section 5.
#pragma once

#include <span>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/json.hpp"

namespace nvcore {

inline constexpr std::size_t kMaxRetailers = 100'000;

class Retailer {
 public:
  explicit Retailer(const Costs& costs, double fixed_cost = 0);

  const Costs& costs() const { return costs_; }
  double fixed_cost() const { return fixed_cost_; }
  double delivery_cost(double level) const { return level > 0 ? fixed_cost_ : 0; }

 private:
  Costs costs_;
  double fixed_cost_;
};

// push: the whole supply arrives, at the fixed cost, and what is not sent out pays `holding`.
// pull: only what is sent out is bought, at the fixed cost unless that is nothing.
enum class SupplyMode : std::uint8_t { push, pull };

class Warehouse {
 public:
  Warehouse(std::vector<Retailer> retailers, double supply, double holding = 0,
            double fixed_cost = 0, SupplyMode mode = SupplyMode::push);
  static Warehouse read(const Field& saved);
  Json save() const;

  const std::vector<Retailer>& retailers() const { return retailers_; }
  std::size_t size() const { return retailers_.size(); }
  double supply() const { return supply_; }
  double holding() const { return holding_; }
  double fixed_cost() const { return fixed_cost_; }
  SupplyMode mode() const { return mode_; }

  // The warehouse's own cost in a period when it sends out `total` units.
  double own_cost(double total) const {
    if (mode_ == SupplyMode::pull) return total > 0 ? fixed_cost_ : 0;
    return fixed_cost_ + holding_ * (supply_ - total);
  }
  // The whole chain's cost in each period. Both arguments are periods x retailers, row-major.
  std::vector<double> costs(std::span<const double> allocations,
                            std::span<const double> demand) const;

  // Checks a periods x retailers table of quantities, and returns the number of periods.
  std::size_t check_table(std::string_view name, std::span<const double> table, Units units) const;

 private:
  std::vector<Retailer> retailers_;
  double supply_;
  double holding_;
  double fixed_cost_;
  SupplyMode mode_;
};

}  // namespace nvcore
