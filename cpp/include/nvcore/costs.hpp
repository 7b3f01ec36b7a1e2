// The cost of a unit left over, of a unit short and of a unit that expires.
#pragma once

#include <algorithm>

#include "nvcore/detail/checks.hpp"
#include "nvcore/detail/period.hpp"

namespace nvcore {

// Where the rates came from. It matters once stock lasts for more than a period.
enum class CostBasis : std::uint8_t {
  stated,
  prices,         // `holding` is cost less salvage, which is lost once, when a unit expires
  service_level,  // the critical ratio is the share of periods to get through without a shortage
};

class Costs {
 public:
  // The range keeps squares and ratios of costs finite.
  static constexpr double kLeast = 1e-100;
  static constexpr double kMost = 1e100;

  // `holding` may be 0 if `waste` is not.
  Costs(double holding, double stockout, double waste = 0, CostBasis basis = CostBasis::stated)
      : holding_(holding == 0 && waste != 0 ? 0 : checked("holding", holding)),
        stockout_(checked("stockout", stockout)),
        waste_(waste == 0 ? 0 : checked("waste", waste)),
        basis_(basis) {}

  double holding() const { return holding_; }
  double stockout() const { return stockout_; }
  double waste() const { return waste_; }
  CostBasis basis() const { return basis_; }

  // The rest is the newsvendor's view, in which a unit left over expires at once.
  double overage() const { return holding_ + waste_; }
  double larger() const { return std::max(overage(), stockout_); }
  double critical_ratio() const { return stockout_ / (overage() + stockout_); }

  // Compare cumulative probabilities with this, not with the critical ratio: a tie such as
  // 7/100 against 0.07 must count as reached whichever way the two were rounded.
  double quantile_threshold() const { return critical_ratio() * (1 - 1e-13); }

  double of(double stock, double demand) const {
    const Period period = meet_demand(stock, demand);
    return overage() * period.left + stockout_ * period.lost;
  }

  // The cost of any period, or of the sum of several.
  double of(const Period& period) const {
    return holding_ * period.left + stockout_ * period.short_at_close() + waste_ * period.expired;
  }

 private:
  static double checked(std::string_view name, double cost) {
    return check_between(name, check_positive(name, cost), kLeast, kMost);
  }

  double holding_;
  double stockout_;
  double waste_;
  CostBasis basis_;
};

}  // namespace nvcore
