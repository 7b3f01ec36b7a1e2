#include "nvcore/detail/bayes/order_plan.hpp"

#include <array>
#include <map>
#include <mutex>

#include "exact/bayes/optimal_stage.hpp"

namespace nvcore {
namespace {

class OptimalPlan final : public OrderPlan {
 public:
  OptimalPlan(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon)
      : OrderPlan(horizon) {
    const std::vector<Stage> stages = stages_of(prior, costs, horizon);
    table_.resize(row(stages.size()));
    solve_optimal(stages, [&](std::size_t left, double, const auto& optima) {
      const std::size_t periods = stages.size() - left;
      for (std::size_t j = 0; j <= periods; ++j) table_[row(periods) + j] = optima[j].log_u();
    });
  }

 private:
  static std::size_t row(std::size_t periods) { return periods * (periods + 1) / 2; }
  double log_u(std::size_t periods, std::size_t uncensored) const override {
    return table_[row(periods) + uncensored];
  }

  std::vector<double> table_;
};

// Its orders do not depend on each other, so each is found when it is needed.
class InflatedPlan final : public OrderPlan {
 public:
  InflatedPlan(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon, double rho)
      : OrderPlan(horizon),
        stages_(stages_of(prior, costs, horizon)),
        observed_(observed_costs(stages_)),
        rho_(rho) {}

 private:
  double log_u(std::size_t periods, std::size_t uncensored) const override {
    const std::size_t left = stages_.size() - periods;
    const double remaining = observed_[uncensored + left] - observed_[uncensored];
    return log_u_of(stages_[uncensored].inflated(rho_ * remaining));
  }

  std::vector<Stage> stages_;
  std::vector<double> observed_;
  double rho_;
};

// Policies that are reset, restored or built once per item would otherwise each hold a table.
template <class Plan, class... Extra>
SharedPlan shared(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                  Extra... extra) {
  check_plan_horizon(static_cast<double>(horizon));
  const std::array key{prior.a(), prior.shape(), checked_odds(costs), static_cast<double>(horizon),
                       extra...};
  static std::mutex mutex;
  static std::map<std::remove_const_t<decltype(key)>, std::weak_ptr<const OrderPlan>> plans;
  static std::size_t sweep_at = 0;
  {
    const std::lock_guard lock(mutex);
    if (const auto found = plans.find(key); found != plans.end()) {
      if (SharedPlan plan = found->second.lock()) return plan;
    }
  }
  const SharedPlan plan = std::make_shared<Plan>(prior, costs, horizon, extra...);
  const std::lock_guard lock(mutex);
  if (plans.size() >= sweep_at) {
    std::erase_if(plans, [](const auto& entry) { return entry.second.expired(); });
    sweep_at = 2 * plans.size() + 16;
  }
  plans[key] = plan;
  return plan;
}

}  // namespace

std::int64_t check_plan_horizon(double horizon) {
  if (horizon > kMaxPlanHorizon) {
    refuse("horizon",
           "at most " + show(kMaxPlanHorizon) +
               ", the limit of the order table (over longer ones BayesMyopic is nearly optimal)",
           horizon);
  }
  check_quantity("horizon", check_positive("horizon", horizon), Units::whole);
  return static_cast<std::int64_t>(horizon);
}

SharedPlan optimal_plan(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon) {
  return shared<OptimalPlan>(prior, costs, horizon);
}

SharedPlan inflated_plan(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                         double rho) {
  return shared<InflatedPlan>(prior, costs, horizon, checked_rho(rho));
}

}  // namespace nvcore
