#include "nvcore/nvcore.hpp"
#include "testing.hpp"

namespace nvcore::testing {

std::vector<std::unique_ptr<Policy>> sample_policies(std::uint64_t seed) {
  const Costs costs(1, 2);
  const std::vector<double> levels{0, 4, 8, 10, 12, 14, 16, 18, 20, 24, 30};
  const std::vector<double> even(16, 1.0 / 16);
  const GammaWeibull prior(2, 20'000, 3.5);
  std::vector<std::unique_ptr<Policy>> all;
  const auto add = [&](const Policy& policy) { all.push_back(policy.clone()); };
  for (const Feedback shown : {Feedback::sales(), Feedback::stockout(), Feedback::demand()}) {
    add(Adaptive(costs, {.feedback = shown}));
    add(Adaptive(costs, {.season = 3, .lot = std::nullopt, .feedback = shown}));
    add(BaseStock(costs, {.level = 16, .feedback = shown}));
    add(BayesInflated(costs, {.prior = prior, .horizon = 6, .rho = 1e-3, .feedback = shown}));
    add(BayesMyopic(costs, {.prior = prior, .feedback = shown}));
    add(BayesOptimal(costs, {.prior = prior, .horizon = 30, .feedback = shown}));
    add(CappedBaseStock(costs, {.level = 16, .cap = 14, .feedback = shown}));
    add(EmpiricalQuantile(costs, {.initial = 20, .feedback = shown}));
    add(ExploreExploit(costs, {.initial = 8, .feedback = shown}));
    add(ExpWeights(costs, {.levels = levels, .feedback = shown, .seed = seed}));
    add(FixedShare(costs, {.levels = levels, .horizon = 200, .feedback = shown, .seed = seed}));
    add(KaplanMeier(costs, {.initial = 8, .feedback = shown}));
    add(Lookahead(costs, {.demand = {KnownDemand::discrete(even, 5)}, .feedback = shown}));
    add(StochasticGradient(costs, {.max_order = 30, .feedback = shown, .seed = seed}));
    add(StochasticGradient(costs, {.max_order = 30, .feedback = shown, .integer = false}));
    if (shown != Feedback::sales()) {
      add(UpAndDown(costs, {.max_order = 30, .feedback = shown, .seed = seed}));
    }
  }
  add(solve(Inventory(), even, costs, {.first = 5}).policy);
  return all;
}

std::vector<double> sample_demand(std::size_t periods, std::uint64_t seed) {
  Generator generator(seed, 0, Purpose::demand);
  std::vector<double> demand(periods);
  for (double& wanted : demand) wanted = static_cast<double>(5 + generator.next() % 20);
  return demand;
}

std::vector<double> step(Policy& policy, const std::vector<double>& demand) {
  std::vector<double> stocks;
  for (const double wanted : demand) {
    const double sales = std::min(wanted, stocks.emplace_back(policy.order()));
    policy.observe(sales, wanted - sales);
  }
  return stocks;
}

}  // namespace nvcore::testing
