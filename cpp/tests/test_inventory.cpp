#include "nvcore/nvcore.hpp"
#include "testing.hpp"

using namespace nvcore;
using namespace nvcore::testing;

TEST(an_order_sells_after_its_lead_time_and_expires_after_its_life) {
  Inventory inventory({.lead_time = 2, .shelf_life = 2});
  CHECK(inventory.step(5, 1).lost == 1);
  CHECK(inventory.step(0, 1).stock == 0);
  CHECK(inventory.step(0, 1).left == 4);
  const Period last = inventory.step(0, 1);
  CHECK(last.sales == 1 && last.expired == 3 && inventory.position() == 0);
  CHECK(Costs(1, 2, 10).of(last) == 33);
}

TEST(a_refused_order_changes_nothing) {
  Inventory inventory({.order_days = {false, true}, .on_hand = 3});
  const Inventory before = inventory;
  CHECK(refusal([&] { inventory.step(1, 2); }).find("order day") != std::string::npos);
  CHECK(inventory == before);
}

TEST(a_simulation_costs_what_a_hosts_own_loop_does) {
  const Costs costs(0.5, 3, 2);
  const std::vector<double> demand = sample_demand(450);
  for (const bool backlog : {false, true}) {
    const Inventory opening({.lead_time = 2,
                             .shelf_life = 2,
                             .issue = Issue::newest,
                             .backlog = backlog,
                             .min_order = 4,
                             .on_order = {9}});
    CappedBaseStock policy(costs, {.level = 52, .cap = 19});
    const Summary summary =
        simulate(policy, *recorded_demand(benchmark_costs(costs, opening), demand, 1),
                 {.checkpoints = {450}, .inventory = opening});
    Inventory inventory = opening;
    double cost = 0, expired = 0;
    for (const double wanted : demand) {
      const Period period = inventory.step(policy.order(inventory), wanted);
      policy.observe(period.sales);
      cost += costs.of(period);
      expired += period.expired;
      inventory = Inventory::from_json(inventory.to_json());
    }
    CHECK(expired > 0 && summary.mean[kExpired] == expired && summary.mean[kCost] == cost);
  }
}

TEST(an_item_that_advances_period_by_period_does_as_in_one_run) {
  const std::vector<double> demand = sample_demand(4), gaps{0, 2, 0, 1};
  const Inventory opening({.lead_time = 1, .shelf_life = 2});
  BaseStock policy(Costs(1, 2), {.level = 40});
  PolicyAgent agent(policy, opening);
  std::vector<ReplayedPeriod> stepped(4);
  Replay item(agent, opening, demand, gaps, stepped);
  for (int period = 0; period < 7; ++period) item.advance();
  CHECK(item.is_done());
  const std::vector<double> alone = policy.run(demand, opening, gaps);
  for (std::size_t t = 0; t < 4; ++t) CHECK(stepped[t].stock == alone[t]);
}
