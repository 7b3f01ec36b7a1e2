#include "nvcore/detail/replay.hpp"

#include <cmath>
#include <utility>

namespace nvcore {
namespace {

// Lets play_period() hand an agent's decision to an Inventory, and notes the order.
struct DecidedInventory {
  Period step(Agent::Decision decision, double demand) {
    if (!std::isnan(decision.order)) return inventory.step(order = decision.order, demand);
    order = inventory.order_up_to(decision.level);
    return inventory.step(UpTo<double>{decision.level}, demand);
  }

  Inventory& inventory;
  double order = 0;
};

ReplayedPeriod play_decided(Agent& agent, Inventory& inventory, Agent::Decision decision,
                            double demand) {
  const Feedback feedback = agent.feedback.with_backlog(inventory.has_backlog());
  DecidedInventory decided{inventory};
  const Period period = play_period(decided, decision, demand, feedback.visible(), agent.units,
                                    [&](const Observation& shown) { agent.learn(shown); });
  return {period, decided.order, decision.level};
}

}  // namespace

PolicyAgent::PolicyAgent(Policy& policy, const Inventory& inventory)
    : Agent(policy.feedback(), policy.units()), policy_(policy) {
  policy.check_terms(inventory);
}

Agent::Decision PolicyAgent::decide(const Inventory& inventory) {
  if (policy_.tops_up(inventory)) return {.level = policy_.held_level()};
  return {.order = policy_.order(inventory)};
}

void PolicyAgent::learn(const Observation& shown) {
  policy_.check(shown);
  policy_.commit(shown);
}

ReplayedPeriod play_period(Agent& agent, Inventory& inventory, double demand) {
  return play_decided(agent, inventory, agent.decide(inventory), demand);
}

Replay::Replay(Agent& agent, Inventory inventory, std::span<const double> demand,
               std::span<const double> gaps, std::span<ReplayedPeriod> results)
    : agent_(&agent),
      inventory_(std::move(inventory)),
      demand_(demand),
      gaps_(gaps),
      results_(results) {
  check_quantities("demand", demand, agent.units);
  check_gaps(gaps, demand.size());
  closed_for_ = gap_before(0);
}

std::size_t Replay::gap_before(std::size_t record) const {
  return record < gaps_.size() ? static_cast<std::size_t>(gaps_[record]) : 0;
}

// Both count from the coming period. Periods after the last record are taken to be open.
std::size_t Replay::first_open_from(std::size_t ahead) const {
  std::size_t open = closed_for_;
  for (std::size_t record = record_; open < ahead;) open += 1 + gap_before(++record);
  return open;
}

bool Replay::order_could_sell() const {
  const std::size_t arrival = inventory_.lead_time();
  return first_open_from(arrival) < arrival + inventory_.review_period();
}

void Replay::advance() {
  const Agent::Decision decision =
      order_could_sell() ? agent_->decide(inventory_) : Agent::Decision{.order = 0};
  if (!is_open()) {
    DecidedInventory decided{inventory_};
    expired_while_closed_ += decided.step(decision, 0).expired;
    ordered_while_closed_ += decided.order;
    agent_->skip();
    --closed_for_;
    return;
  }
  ReplayedPeriod& result = results_[record_];
  result = play_decided(*agent_, inventory_, decision, demand_[record_]);
  result.order += std::exchange(ordered_while_closed_, 0);
  result.expired += std::exchange(expired_while_closed_, 0);
  closed_for_ = gap_before(++record_);
}

std::vector<ReplayedPeriod> replay(Agent& agent, const Inventory& inventory,
                                   std::span<const double> demand, std::span<const double> gaps,
                                   const Watcher& watcher) {
  std::vector<ReplayedPeriod> results(demand.size());
  Replay item(agent, inventory, demand, gaps, results);
  run_tasks(1, 1, watcher, [&](std::size_t, const Heartbeat& heartbeat) {
    constexpr std::int64_t kPeriodsPerBeat = 16;
    for (std::int64_t played = 1; !item.is_done(); ++played) {
      item.advance();
      if (played % kPeriodsPerBeat == 0) heartbeat(kPeriodsPerBeat);
    }
  });
  return results;
}

std::vector<ReplayedPeriod> replay(Policy& policy, const Inventory& inventory,
                                   std::span<const double> demand, std::span<const double> gaps,
                                   const Watcher& watcher) {
  if (!policy.plays_blocks(inventory)) {
    const std::unique_ptr<Policy> draft = policy.clone();
    PolicyAgent agent(*draft, inventory);
    std::vector<ReplayedPeriod> results = replay(agent, inventory, demand, gaps, watcher);
    policy.take_state_of(*draft);
    return results;
  }
  // The policy's own loop gives the stock far sooner, and the rest follows from that.
  const std::vector<double> stock = policy.run(demand, inventory, gaps, watcher);
  std::vector<ReplayedPeriod> results;
  results.reserve(demand.size());
  const bool keeps = !inventory.shelf_life();
  double on_hand = inventory.on_hand();
  for (std::size_t t = 0; t < demand.size(); ++t) {
    const Period period = keeps ? InstantInventory<double, true>{}.step({stock[t]}, demand[t])
                                : InstantInventory<double, false>{}.step({stock[t]}, demand[t]);
    results.push_back({period, stock[t] - on_hand});
    on_hand = period.left - period.expired - (inventory.has_backlog() ? period.lost : 0);
  }
  return results;
}

}  // namespace nvcore
