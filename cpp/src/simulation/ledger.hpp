// The running totals of one replication.
#pragma once

#include <cstring>

#include "kernels/kernels.hpp"
#include "nvcore/demand.hpp"
#include "nvcore/summary.hpp"

namespace nvcore {

class Ledger {
 public:
  void add(const DemandPath& path, std::int64_t first_period, const PeriodBlock& block) {
    const double added = path.regret(first_period, {block.stock, block.periods});
    regret_ += added;
    const bool same = block.leftovers == Leftovers::perish ||
                      std::memcmp(block.level, block.stock, block.periods * sizeof(double)) == 0;
    learning_regret_ += same ? added : path.regret(first_period, {block.level, block.periods});
    const auto units =
        kernels::for_periods().sum_quantities(block.stock, block.demand, block.periods);
    sums_.sales += units.sold;
    sums_.left += units.left_over;
    sums_.lost += units.shortage;
    last_ = meet_demand(block.stock[block.periods - 1], block.demand[block.periods - 1]);
  }

  // `totals` is as Replications gives it, and `rates` are the opening inventory's.
  void write(const Inventory& opening, const InventoryTotals* totals, const Costs& rates,
             double (&figures)[kMeasures]) const {
    const bool perishes = opening.shelf_life() == 1, waits = opening.has_backlog();
    const double kept = perishes ? 0 : last_.left - (waits ? last_.lost : 0);
    const InventoryTotals known = totals ? *totals : InventoryTotals{.position = kept};
    Period all = sums_;
    all.expired = perishes ? all.left : known.expired;
    all.overdue = known.overdue;
    // DemandPath::regret knows only what a newsvendor pays.
    figures[kRegret] =
        regret_ + rates.of({.expired = perishes ? 0 : all.expired, .overdue = all.overdue});
    figures[kCost] = rates.of(all);
    figures[kLearningRegret] = learning_regret_;
    figures[kShortage] = all.lost;
    // All that was ordered has been sold, promised or thrown away, or is still there or coming.
    figures[kOrdered] =
        all.sales + (waits ? all.lost : 0) + all.expired + known.position - opening.position();
    figures[kExpired] = all.expired;
  }

 private:
  double regret_ = 0;
  double learning_regret_ = 0;
  Period sums_;
  Period last_;
};

}  // namespace nvcore
