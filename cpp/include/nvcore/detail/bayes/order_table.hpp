// The orders of the policies that look ahead to a horizon, under a GammaWeibull prior.
#pragma once

#include <cstdint>
#include <memory>

#include "nvcore/bayes/gamma_weibull.hpp"

namespace nvcore {

// The optimal table takes 4 * horizon² bytes: 100 MB at this limit.
inline constexpr std::int64_t kMaxTableHorizon = 5'000;

// Immutable, and so shared by copies of a policy and by threads.
class OrderTable {
 public:
  virtual ~OrderTable() = default;

  // The level after `periods` periods. Past the horizon it is the myopic one.
  double level(const WeibullBelief& belief, std::int64_t periods) const {
    if (periods >= horizon_) return belief.myopic_level();
    return belief.posterior().quantity(
        log_u(static_cast<std::size_t>(periods), static_cast<std::size_t>(belief.uncensored())));
  }

 protected:
  explicit OrderTable(std::int64_t horizon) : horizon_(horizon) {}

 private:
  // The order as GammaWeibull::quantity takes it, for uncensored <= periods < horizon.
  virtual double log_u(std::size_t periods, std::size_t uncensored) const = 0;

  std::int64_t horizon_;
};

using SharedOrderTable = std::shared_ptr<const OrderTable>;

// Throws unless the horizon is between 1 and kMaxTableHorizon, and returns it.
std::int64_t check_table_horizon(double horizon);

// Equal tables that are alive at once are one object, whatever the prior's S.
SharedOrderTable optimal_orders(const GammaWeibull& prior, const Costs& costs,
                                std::int64_t horizon);
SharedOrderTable inflated_orders(const GammaWeibull& prior, const Costs& costs,
                                 std::int64_t horizon, double rho);

}  // namespace nvcore
