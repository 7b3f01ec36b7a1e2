#include "nvcore/bayes/values.hpp"

#include "exact/bayes/optimal_stage.hpp"
#include "nvcore/detail/bayes/order_table.hpp"

namespace nvcore {
namespace {

// Turns the recursions' units into the user's.
class Recorder {
 public:
  Recorder(const GammaWeibull& prior, const Costs& costs)
      : prior_(prior), cost_unit_(prior.mean() * costs.overage()) {}

  void add(PolicyValues& values, double cost, double log_u) const {
    values.cost.push_back(cost * cost_unit_);
    values.first_order.push_back(prior_.quantity(log_u));
    if (!(values.cost.back() > 0 && values.cost.back() <= kLargest)) {
      throw std::invalid_argument(
          "the costs under this prior are beyond floating point: change the unit of demand");
    }
  }

 private:
  GammaWeibull prior_;
  double cost_unit_;
};

void report(const Watcher& watcher, std::size_t horizons_done, std::size_t interval) {
  if (watcher && horizons_done % interval == 0) watcher(static_cast<std::int64_t>(horizons_done));
}

}  // namespace

BayesValues bayes_values(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                         const Watcher& watcher) {
  check_between("horizon", static_cast<double>(horizon), 1, kMaxValuesHorizon);
  const std::vector<Stage> stages = stages_of(prior, costs, horizon);
  const std::vector<double> observed = observed_costs(stages);
  const Recorder recorder(prior, costs);
  const double myopic_log_u = log_u_of(stages[0].myopic());

  std::vector<double> myopic(stages.size() + 1, 0.0), cost, sell_out_weight;
  for (const Stage& stage : stages) {
    cost.push_back(stage.myopic_cost());
    sell_out_weight.push_back(stage.sell_out_weight(stage.myopic()));
  }

  BayesValues values;
  solve_optimal(stages, [&](std::size_t left, double optimal, const auto& optima) {
    for (std::size_t j = 0; j + left <= stages.size(); ++j) {  // Proposition 5
      myopic[j] = myopic[j + 1] + (cost[j] + sell_out_weight[j] * (myopic[j] - myopic[j + 1]));
    }
    recorder.add(values.observed, observed[left], myopic_log_u);
    recorder.add(values.myopic, myopic[0], myopic_log_u);
    recorder.add(values.optimal, optimal, optima[0].log_u());
    report(watcher, left, 128);
  });
  return values;
}

PolicyValues inflated_values(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                             double rho, const Watcher& watcher) {
  check_table_horizon(static_cast<double>(horizon));
  checked_rho(rho);
  const std::vector<Stage> stages = stages_of(prior, costs, horizon);
  const std::vector<double> observed = observed_costs(stages);
  const Recorder recorder(prior, costs);

  PolicyValues values;
  std::vector<double> inflated(stages.size() + 1, 0.0);
  for (std::size_t left = 1; left <= stages.size(); ++left) {
    double first_order = 0;
    for (std::size_t j = 0; j + left <= stages.size(); ++j) {
      const double extra = rho * (observed[j + left] - observed[j]);
      const double order = stages[j].inflated(extra);
      inflated[j] =
          inflated[j + 1] + (stages[j].myopic_cost() + extra +
                             stages[j].sell_out_weight(order) * (inflated[j] - inflated[j + 1]));
      if (j == 0) first_order = order;
    }
    recorder.add(values, inflated[0], log_u_of(first_order));
    report(watcher, left, 8);
  }
  return values;
}

}  // namespace nvcore
