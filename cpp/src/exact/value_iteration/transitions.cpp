#include "exact/value_iteration/transitions.hpp"

#include <numeric>

namespace nvcore::exact {
namespace {

// Calls `visit(chance, cost)` for each demand, with what it leaves in `kept`. When sales are lost,
// all demands that are sure to empty the shelf are taken together.
template <class Visit>
void play_demands(StockTerms terms, const Shelf& shelf, const WholeDemand& demand,
                  const Costs& rates, Shelf& kept, Visit visit) {
  const std::int64_t stock =
      std::accumulate(shelf.stock.begin(), shelf.stock.end(), shelf.arrivals);
  const std::int64_t last =
      terms.has_backlog ? demand.most() : std::clamp(stock, demand.least(), demand.most());
  for (std::int64_t units = demand.least(); units <= last; ++units) {
    const double chance = units < last ? demand.chance(units) : demand.chance_from(units);
    if (chance == 0) continue;
    kept = shelf;
    const auto period =
        receive_and_sell(terms, kept.stock.data(), kept.backlog, kept.arrivals, units);
    const double beyond = units < last ? 0 : demand.mean_from(units) - static_cast<double>(units);
    visit(chance, rates.of({.lost = static_cast<double>(period.short_at_close()) + beyond,
                            .left = static_cast<double>(period.left),
                            .expired = static_cast<double>(period.expired)}));
  }
}

}  // namespace

std::vector<Transitions> list_transitions(const StateSpace& space, const WholeDemand& demand,
                                          const Costs& rates, const Heartbeat& heartbeat) {
  // Where the position stands for the stock, its cost falls due a lead time later.
  const std::size_t delay = space.inventory().lead_time() - space.lead_time();
  const WholeDemand until_due = demand.sum_over(delay + 1, heartbeat);

  std::vector<Transitions> days(space.days());
  Shelf shelf, kept;
  for (std::size_t day = 0; day < space.days(); ++day) {
    auto& [costs, ends, outcomes] = days[day];
    const auto shelves = static_cast<std::size_t>(space.counts(day).shelves);
    const auto pipelines = static_cast<std::size_t>(space.counts(day + 1).pipelines);
    for (std::size_t index = 0; index < shelves; ++index) {
      space.read_shelf(day, index, shelf);
      const std::size_t start = outcomes.size();
      double expected = 0;
      const auto add_cost = [&](double chance, double cost) { expected += chance * cost; };
      play_demands(space.terms(), shelf, demand, rates, kept, [&](double chance, double cost) {
        if (delay == 0) add_cost(chance, cost);
        std::size_t next = space.kept_index(day + 1, kept);
        if (space.lead_time() > 0) next = space.first_shelf(day + 1, next) * pipelines;
        if (outcomes.size() == start || outcomes.back().next != next) outcomes.push_back({0, next});
        outcomes.back().chance += chance;
      });
      if (delay > 0) play_demands(space.terms(), shelf, until_due, rates, kept, add_cost);
      costs.push_back(expected);
      ends.push_back(outcomes.size());
      if (index % 64 == 0) heartbeat(0);
    }
  }
  return days;
}

double count_outcomes(const StateSpace& space, const WholeDemand& demand) {
  const Bounds& bounds = space.bounds();
  const StockTerms terms = space.terms();
  // Only the units that are kept tell outcomes apart.
  const double most_kept = terms.life == 0 ? static_cast<double>(bounds.position)
                                           : static_cast<double>(terms.life - 1) *
                                                 static_cast<double>(bounds.packs * space.lot());
  const double each = std::min(static_cast<double>(demand.most() - demand.least()),
                               most_kept / 2 + static_cast<double>(bounds.backlog));
  double total = 0;
  for (std::size_t day = 0; day < space.days(); ++day) {
    total += space.counts(day).shelves * (each + 1);
  }
  return total;
}

}  // namespace nvcore::exact
