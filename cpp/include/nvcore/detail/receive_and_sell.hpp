// A whole period on the shelf, from the parts in period.hpp. Inventory, the order rule and solve()
// all play it.
#pragma once

#include "nvcore/detail/period.hpp"

namespace nvcore {

struct StockTerms {
  std::size_t life;  // 0 if stock keeps for ever
  Issue issue;
  bool has_backlog;

  // The length of the stock, as Inventory::by_life() gives it.
  NVCORE_INLINE std::size_t slots() const { return life > 0 ? life : 1; }
};

template <class Q>
NVCORE_INLINE BasicPeriod<Q> receive_and_sell(StockTerms terms, Q* stock, Q& backlog, Q arrivals,
                                              Q demand) {
  // Customers who have waited are served first.
  const BasicPeriod<Q> waiting = meet_demand(arrivals, backlog);
  stock[terms.slots() - 1] += waiting.left;
  BasicPeriod<Q> period = terms.life > 0
                              ? meet_demand_and_age(stock, terms.life, terms.issue, demand)
                              : meet_demand(stock[0], demand);
  if (terms.life == 0) stock[0] = period.left;
  period.overdue = waiting.lost;
  if (terms.has_backlog) backlog = period.short_at_close();
  return period;
}

}  // namespace nvcore
