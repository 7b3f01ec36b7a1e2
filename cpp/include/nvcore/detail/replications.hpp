// Replications of one policy that the simulator steps together, a block of periods at a time.
#pragma once

#include <cstddef>

#include "nvcore/feedback.hpp"

namespace nvcore {

inline constexpr std::size_t kLanes = 8;
// Not a power of two, which would put the same period of every lane in one cache set.
inline constexpr std::size_t kBlockPeriods = 200;
// With more levels, kLanes copies leave the first cache, and one policy fills the vectors anyway.
inline constexpr std::size_t kMaxLaneLevels = 128;

// Consecutive periods of one replication, on one of the papers' inventories. `level` is written
// only when stock carries over: for perishable goods it would repeat `stock`.
struct PeriodBlock {
  std::size_t periods;
  const double* demand;
  double* level;
  double* stock;
  double* on_hand;  // at the start; updated to what is left at the end
  Leftovers leftovers;
};

// What one replication's stock and demand alone do not show, since its first period.
struct InventoryTotals {
  double expired = 0;
  double overdue = 0;
  double position = 0;  // at the end
};

class Replications {
 public:
  virtual ~Replications() = default;
  // `block` is the first replication's. Each further one lies kBlockPeriods later in the arrays,
  // and one later in `on_hand`. There is always room for kLanes of them.
  virtual void play(const PeriodBlock& block) = 0;
  // Null for the papers' inventories under a policy that tops up, where the totals follow.
  virtual const InventoryTotals* totals() const { return nullptr; }
};

// One period of any replay, whatever the inventory and the quantity: the policy has decided
// without seeing the demand, and `learn` is given only what the feedback shows of it.
template <class Stock, class Decision, class Q, class Learn>
NVCORE_INLINE BasicPeriod<Q> play_period(Stock& inventory, Decision decision, Q demand, Q visible,
                                         Units units, Learn learn) {
  const BasicPeriod<Q> period = inventory.step(decision, demand);
  learn(censor(decision.level, period, visible, units));
  return period;
}

}  // namespace nvcore
