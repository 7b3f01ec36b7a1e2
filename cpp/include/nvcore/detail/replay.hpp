// The replay loop: recorded or simulated demand, played through an Inventory by whatever orders.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "nvcore/detail/parallel.hpp"
#include "nvcore/inventory.hpp"
#include "nvcore/policy.hpp"

namespace nvcore {

// Whatever places the orders: a Policy, or something outside the core.
class Agent {
 public:
  // An order, or if that is NaN the level to order up to.
  struct Decision {
    double order = kNone;
    double level = kNone;
  };

  Agent(Feedback feedback, Units units) : feedback(feedback), units(units) {}
  virtual ~Agent() = default;

  virtual Decision decide(const Inventory& inventory) = 0;
  virtual void learn(const Observation& shown) = 0;
  virtual void skip() = 0;

  const Feedback feedback;
  const Units units;
};

class PolicyAgent final : public Agent {
 public:
  // Refuses an inventory that the policy cannot order for.
  PolicyAgent(Policy& policy, const Inventory& inventory);

  Decision decide(const Inventory& inventory) override;
  void learn(const Observation& shown) override;
  void skip() override { policy_.skip(); }

 private:
  Policy& policy_;
};

// A period with demand, and what led to it. It includes what was ordered, and what expired, in
// the closed periods just before it.
struct ReplayedPeriod : Period {
  double order = 0;
  double level = kNone;  // the agent's, if it had one
};

// One period in which the shop is open.
ReplayedPeriod play_period(Agent& agent, Inventory& inventory, double demand);

// One item's records, played a period at a time, so that many items can advance date by date.
//
// `gaps[t]` periods without a record come before `demand[t]`; it may be empty. In those the shop
// is closed: nothing sells, and the agent skips, but deliveries arrive and stock ages. An order is
// asked for only if the shop opens between its arrival and the next one's.
class Replay {
 public:
  // Everything that it refers to must outlive it. `results` has an entry per demand.
  Replay(Agent& agent, Inventory inventory, std::span<const double> demand,
         std::span<const double> gaps, std::span<ReplayedPeriod> results);

  bool is_done() const { return record_ == demand_.size(); }
  // The record that comes next, and whether it is the coming period's.
  std::size_t record() const { return record_; }
  bool is_open() const { return closed_for_ == 0; }
  const Inventory& inventory() const { return inventory_; }

  // Plays the coming period, open or closed.
  void advance();

 private:
  std::size_t gap_before(std::size_t record) const;
  std::size_t first_open_from(std::size_t ahead) const;
  bool order_could_sell() const;

  Agent* agent_;
  Inventory inventory_;
  std::span<const double> demand_;
  std::span<const double> gaps_;
  std::span<ReplayedPeriod> results_;
  std::size_t record_ = 0;
  std::size_t closed_for_;
  double ordered_while_closed_ = 0;
  double expired_while_closed_ = 0;
};

// Each plays all the records. The watcher's unit of work is a period.
std::vector<ReplayedPeriod> replay(Agent& agent, const Inventory& inventory,
                                   std::span<const double> demand, std::span<const double> gaps,
                                   const Watcher& watcher = {});
// The policy is left as it was if this throws.
std::vector<ReplayedPeriod> replay(Policy& policy, const Inventory& inventory,
                                   std::span<const double> demand, std::span<const double> gaps,
                                   const Watcher& watcher = {});

}  // namespace nvcore
