#include "nvcore/detail/bayes/order_table.hpp"

#include <array>
#include <map>
#include <mutex>

#include "exact/bayes/optimal_stage.hpp"

namespace nvcore {
namespace {

class OptimalOrders final : public OrderTable {
 public:
  OptimalOrders(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon)
      : OrderTable(horizon) {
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
class InflatedOrders final : public OrderTable {
 public:
  InflatedOrders(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon, double rho)
      : OrderTable(horizon),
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
template <class Table, class... Extra>
SharedOrderTable shared(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                        Extra... extra) {
  check_table_horizon(static_cast<double>(horizon));
  const std::array key{prior.a(), prior.shape(), checked_odds(costs), static_cast<double>(horizon),
                       extra...};
  static std::mutex mutex;
  static std::map<std::remove_const_t<decltype(key)>, std::weak_ptr<const OrderTable>> tables;
  static std::size_t sweep_at = 0;
  {
    const std::lock_guard lock(mutex);
    if (const auto found = tables.find(key); found != tables.end()) {
      if (SharedOrderTable table = found->second.lock()) return table;
    }
  }
  const SharedOrderTable table = std::make_shared<Table>(prior, costs, horizon, extra...);
  const std::lock_guard lock(mutex);
  if (tables.size() >= sweep_at) {
    std::erase_if(tables, [](const auto& entry) { return entry.second.expired(); });
    sweep_at = 2 * tables.size() + 16;
  }
  tables[key] = table;
  return table;
}

}  // namespace

std::int64_t check_table_horizon(double horizon) {
  if (horizon > kMaxTableHorizon) {
    refuse("horizon",
           "at most " + show(kMaxTableHorizon) +
               ", the limit of the order table (over longer ones BayesMyopic is nearly optimal)",
           horizon);
  }
  check_quantity("horizon", check_positive("horizon", horizon), Units::whole);
  return static_cast<std::int64_t>(horizon);
}

SharedOrderTable optimal_orders(const GammaWeibull& prior, const Costs& costs,
                                std::int64_t horizon) {
  return shared<OptimalOrders>(prior, costs, horizon);
}

SharedOrderTable inflated_orders(const GammaWeibull& prior, const Costs& costs,
                                 std::int64_t horizon, double rho) {
  return shared<InflatedOrders>(prior, costs, horizon, checked_rho(rho));
}

}  // namespace nvcore
