// The orders of the policies that look ahead to a horizon, under a GammaWeibull prior.
#pragma once

#include <cstdint>
#include <memory>

#include "nvcore/bayes/gamma_weibull.hpp"

namespace nvcore {

// The optimal plan takes 4 * horizon² bytes: 100 MB at this limit.
inline constexpr std::int64_t kMaxPlanHorizon = 5'000;

// Immutable, and so shared by copies of a policy and by threads.
class OrderPlan {
 public:
  virtual ~OrderPlan() = default;

  // The level after `periods` periods. Past the horizon it is the myopic one.
  double level(const WeibullBelief& belief, std::int64_t periods) const {
    if (periods >= horizon_) return belief.myopic_level();
    return belief.posterior().quantity(
        log_u(static_cast<std::size_t>(periods), static_cast<std::size_t>(belief.uncensored())));
  }

 protected:
  explicit OrderPlan(std::int64_t horizon) : horizon_(horizon) {}

 private:
  // The order as GammaWeibull::quantity takes it, for uncensored <= periods < horizon.
  virtual double log_u(std::size_t periods, std::size_t uncensored) const = 0;

  std::int64_t horizon_;
};

using SharedPlan = std::shared_ptr<const OrderPlan>;

// Throws unless the horizon is between 1 and kMaxPlanHorizon, and returns it.
std::int64_t check_plan_horizon(double horizon);

// Equal plans that are alive at once are one object, whatever the prior's S.
SharedPlan optimal_plan(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon);
SharedPlan inflated_plan(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                         double rho);

}  // namespace nvcore
