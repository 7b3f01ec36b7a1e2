// What happens to stock in a period. Nothing else computes arrivals, sales, leftovers or expiry.
//
// `Q` is a quantity: a double, an integer, or a vector with an item in each lane. The functions
// are always inlined, because the vector kernels are compiled once per instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

#define NVCORE_INLINE [[gnu::always_inline]] inline
#define NVCORE_INLINE_LAMBDA __attribute__((always_inline))

namespace nvcore {

// Which units customers take first.
enum class Issue : std::uint8_t { oldest, newest };

// The papers' three inventories, which have no lead time. With `backlog` unmet demand waits too,
// and is seen in full.
enum class Leftovers : std::uint8_t { perish, carry, backlog };

template <class Q>
struct BasicPeriod {
  Q demand{};
  Q stock{};  // what this period's demand could be met from
  Q sales{};
  Q lost{};  // demand that was not met; with a backlog it waits
  Q left{};  // after demand, with what then expires
  Q expired{};
  Q overdue{};  // demand of earlier periods that is still waiting

  NVCORE_INLINE Q short_at_close() const { return lost + overdue; }
};
using Period = BasicPeriod<double>;

// std::min and std::max do not work lane by lane.
template <class Q>
NVCORE_INLINE Q lesser(Q a, Q b) {
  return b < a ? b : a;
}
template <class Q>
NVCORE_INLINE Q greater(Q a, Q b) {
  return a < b ? b : a;
}

template <class Q>
NVCORE_INLINE BasicPeriod<Q> meet_demand(Q stock, Q demand) {
  const Q sales = lesser(demand, stock);
  return {demand, stock, sales, demand - sales, stock - sales};
}

// Meets demand from stock that ages, and ends the period. `by_life[k]` can be sold in this period
// and k more, so this period's arrivals belong in the last of the `life` entries.
template <class Q>
NVCORE_INLINE BasicPeriod<Q> meet_demand_and_age(Q* by_life, std::size_t life, Issue issue,
                                                 Q demand) {
  Q stock = by_life[0];
  for (std::size_t k = 1; k < life; ++k) stock += by_life[k];
  BasicPeriod<Q> period = meet_demand(stock, demand);
  // Twice the sales after a sell-out, so that rounding cannot leave a trace of stock.
  Q wanted = demand < stock ? demand : stock + stock;
  for (std::size_t taken = 0; taken < life; ++taken) {
    Q& units = by_life[issue == Issue::oldest ? taken : life - 1 - taken];
    const BasicPeriod<Q> part = meet_demand(units, wanted);
    units = part.left;
    wanted = part.lost;
  }
  period.expired = lesser(by_life[0], period.left);
  for (std::size_t k = 1; k < life; ++k) by_life[k - 1] = by_life[k];
  by_life[life - 1] = Q{};
  return period;
}

// Places an order, and returns what arrives for this period. `due[k]` arrives k periods from now;
// there are `size` entries, and at least `lead_time`.
template <class Q>
NVCORE_INLINE Q order_and_receive(Q* due, std::size_t size, std::size_t lead_time, Q order) {
  if (size == 0) return order;
  const Q arriving = due[0];
  for (std::size_t k = 1; k < size; ++k) due[k - 1] = due[k];
  due[size - 1] = Q{};
  if (lead_time == 0) return arriving + order;
  due[lead_time - 1] += order;
  return arriving;
}

// The decision to bring stock up to a level.
template <class Q>
struct UpTo {
  Q level;
};

// The papers' inventories, whose whole state is one quantity. Topping up also clears a backlog,
// so `kKeeps` is all that tells them apart.
template <class Q, bool kKeeps>
struct InstantInventory {
  NVCORE_INLINE BasicPeriod<Q> step(UpTo<Q> decision, Q demand) {
    BasicPeriod<Q> period =
        meet_demand(kKeeps ? greater(decision.level, on_hand) : decision.level, demand);
    (kKeeps ? on_hand : period.expired) = period.left;
    return period;
  }

  Q on_hand{};
};

}  // namespace nvcore
