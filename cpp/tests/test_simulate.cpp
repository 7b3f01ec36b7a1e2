#include "nvcore/hindsight.hpp"
#include "nvcore/simulate.hpp"
#include "nvcore/vector_target.hpp"
#include "nvcore/warehouse/simulate.hpp"
#include "testing.hpp"

using namespace nvcore;
using namespace nvcore::testing;

namespace {

const Costs kCosts(1, 2);

// A path through every kind of drawn demand that counts whole units.
SharedDemand changing_demand() {
  const std::vector<double> chances{0.1, 0.2, 0, 0.3, 0.4}, weights{1, 3};
  const auto low = discrete_demand(kCosts, chances), high = discrete_demand(kCosts, chances, 15);
  const std::vector<std::int64_t> periods{7, 1000};
  return piecewise_demand({low, mixture_demand({low, high}, weights)}, periods);
}

bool operator==(const Summary& a, const Summary& b) {
  return a.mean == b.mean && a.squared_deviations == b.squared_deviations &&
         a.final_regret == b.final_regret;
}

}  // namespace

TEST(results_depend_on_neither_threads_nor_vector_target) {
  const auto demand = changing_demand();
  for (const auto& policy : sample_policies()) {
    trying(policy->to_json());
    Plan plan{.checkpoints = {1, 30}, .replications = 19, .seed = 3, .threads = 1};
    if (policy->feedback() == Feedback::stockout()) plan.leftovers = Leftovers::carry;
    const Summary alone = simulate(*policy, *demand, plan);
    plan.threads = 3;
    for (const std::string& target : vector_targets()) {
      set_vector_target(target);
      CHECK(simulate(*policy, *demand, plan) == alone);
    }
  }
}

TEST(a_warehouse_simulation_does_not_depend_on_threads) {
  const Warehouse chain({Retailer(kCosts, 3), Retailer(kCosts)}, 25, 0.2);
  const WarehouseExpWeights policy(chain, {.levels = {0, 2, 9, 17}});
  const std::array demands{changing_demand(), recorded_demand(kCosts, sample_demand(40), 1)};
  Plan plan{.checkpoints = {1, 40}, .replications = 7, .group_size = 2, .threads = 1};
  const Summary alone = simulate(policy, demands, plan);
  plan.threads = 3;
  CHECK(simulate(policy, demands, plan) == alone);
}

TEST(regret_on_recorded_demand_is_the_cost_above_the_best_fixed_level) {
  const auto recorded = sample_demand(kBlockPeriods + 9);
  const auto demand = recorded_demand(kCosts, recorded, 1);
  const Plan plan{.checkpoints = {std::ssize(recorded)}, .replications = 2, .seed = 5};
  for (const auto& policy : sample_policies()) {
    trying(policy->to_json());
    const Summary summary = simulate(*policy, *demand, plan);
    policy->reseed(Generator(5, 1));
    const auto stock = policy->run(recorded);
    double regret = -best_fixed(recorded, kCosts, {}).cost;
    for (std::size_t t = 0; t < stock.size(); ++t) regret += kCosts.of(stock[t], recorded[t]);
    CHECK(std::abs(summary.final_regret[1] - regret) < 1e-6);
  }
}

TEST(continuous_demand_needs_a_policy_that_takes_real_quantities) {
  const auto demand = tabulated_demand(kCosts, {0, 0.2, 0.5, 1}, {0, 9, 9, 25});
  const Plan plan{.checkpoints = {25}, .replications = 9, .threads = 2};
  for (const auto& policy : sample_policies()) {
    trying(policy->to_json());
    if (policy->units() == Units::whole) {
      CHECK(refusal([&] { simulate(*policy, *demand, plan); }).starts_with("demand must be whole"));
    } else {
      CHECK(std::ranges::min(simulate(*policy, *demand, plan).final_regret) > 0);
    }
  }
}

TEST(a_watcher_that_throws_stops_every_thread) {
  const std::vector<double> chances{0.5, 0.5};
  const Plan endless{.checkpoints = {1'000'000'000'000}, .replications = 64, .threads = 4};
  const auto stop = [](std::int64_t) { throw std::invalid_argument("stopped"); };
  const auto demand = discrete_demand(kCosts, chances);
  CHECK(refusal([&] { simulate(*sample_policies()[0], *demand, endless, stop); }) == "stopped");
}
