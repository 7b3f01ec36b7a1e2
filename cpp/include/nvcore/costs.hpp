// The cost of a unit left over and of a unit short.
#pragma once

#include <algorithm>

#include "nvcore/detail/checks.hpp"

namespace nvcore {

class Costs {
 public:
  Costs(double holding, double stockout)
      : holding_(checked("holding", holding)), stockout_(checked("stockout", stockout)) {}

  double holding() const { return holding_; }
  double stockout() const { return stockout_; }
  double larger() const { return std::max(holding_, stockout_); }
  double critical_ratio() const { return stockout_ / (holding_ + stockout_); }

  // Compare cumulative probabilities with this, not with the critical ratio: a tie such as
  // 7/100 against 0.07 must count as reached whichever way the two were rounded.
  double quantile_threshold() const { return critical_ratio() * (1 - 1e-13); }

  double of(double stock, double demand) const {
    const double sales = std::min(stock, demand);
    return holding_ * (stock - sales) + stockout_ * (demand - sales);
  }

 private:
  static double checked(std::string_view name, double cost) {
    // The range keeps squares and ratios of costs finite.
    return check_between(name, check_positive(name, cost), 1e-100, 1e100);
  }

  double holding_;
  double stockout_;
};

}  // namespace nvcore
