// An inventory played forward along paths of demand: to the day when an order placed now arrives,
// through the periods that it covers, and on for as long as its units may cost anything.
#pragma once

#include "nvcore/inventory.hpp"
#include "policies/ordering/demand_paths.hpp"

namespace nvcore::ordering {

class Projection {
 public:
  // `rates` only decide how many paths there are and how far they run.
  Projection(const Inventory& inventory, ComingDemand& demand, const Costs& rates, double lot);
  Projection(const Projection&) = delete;

  kernels::OrderComparison compare(double smaller, double larger) const {
    return kernels::ordering::active().compare(paths_, smaller, larger);
  }

  std::size_t arrival() const { return paths_.arrival; }
  // The periods from the arrival until the next delivery can come.
  std::size_t cover() const { return paths_.next_arrival - paths_.arrival; }
  kernels::Moments cover_demand() const { return cover_demand_; }
  // The periods of the cover that can have demand, and those of them within the order's life.
  double open_periods() const { return open_periods_; }
  double served_periods() const { return served_periods_; }

 private:
  std::size_t periods_to_sell(const Inventory& inventory, double lot, std::size_t most);
  void plan_later_deliveries(const Inventory& inventory, std::size_t end, bool may_expire);
  void project(const Inventory& inventory);

  kernels::OrderPaths paths_{};
  DemandPaths demand_;
  std::vector<kernels::PathPeriod> periods_;
  std::vector<UnsetRow> stock_;
  kernels::Moments cover_demand_{};
  double open_periods_ = 0;
  double served_periods_ = 0;
};

}  // namespace nvcore::ordering
