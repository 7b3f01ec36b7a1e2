#include "exact/value_iteration/sweep.hpp"

#include <cstring>

namespace nvcore::exact {
namespace {

// In multiplications: what is worth a task of its own.
constexpr double kTaskWork = 5e5;
// Every shelf is swept for this many pipelines at a time, whose next values then stay in the cache.
constexpr std::size_t kPipelinesAtOnce = 32;
// Orders whose costs are this close, relative to the costs, are tied. The smallest is taken.
constexpr double kTie = 1e-12;

using Pair = double __attribute__((vector_size(16)));
constexpr std::size_t kMostPairs = 8;

template <std::size_t kPairs>
void expect_pairs(std::span<const Outcome> outcomes, const double* next, double* expected) {
  Pair sums[kPairs]{};
  for (const Outcome& outcome : outcomes) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kPairs; ++i) {
      Pair values;
      std::memcpy(&values, next + outcome.next + 2 * i, sizeof values);
      sums[i] += outcome.chance * values;
    }
  }
  for (std::size_t i = 0; i < kPairs; ++i) std::memcpy(expected + 2 * i, &sums[i], sizeof sums[i]);
}

// The expected next value after each of `count` orders. The states that they lead to lie side by
// side, so their sums are kept in registers.
void expect(std::span<const Outcome> outcomes, const double* next, std::size_t count,
            double* expected) {
  static constexpr decltype(&expect_pairs<1>) kByPairs[kMostPairs] = {
      expect_pairs<1>, expect_pairs<2>, expect_pairs<3>, expect_pairs<4>,
      expect_pairs<5>, expect_pairs<6>, expect_pairs<7>, expect_pairs<8>};
  for (std::size_t first = 0; first < count; first += 2 * kMostPairs) {
    const std::size_t pairs = std::min((count - first + 1) / 2, kMostPairs);
    kByPairs[pairs - 1](outcomes, next + first, expected + first);
  }
}

// Of no order, and those of `least` packs or more.
double choose(const double* costs, std::size_t count, std::size_t least, std::uint16_t* packs) {
  double best = costs[0];
  for (std::size_t order = least; order < count; ++order) best = std::min(best, costs[order]);
  if (packs) {
    std::size_t order = 0;
    while (costs[order] > best + kTie * std::abs(best)) order = std::max(order + 1, least);
    *packs = static_cast<std::uint16_t>(order);
  }
  return best;
}

std::size_t orders_within(std::int64_t room, double orders) {
  return static_cast<std::size_t>(std::min(room + 1, static_cast<std::int64_t>(orders)));
}

}  // namespace

Sweeper::Sweeper(const StateSpace& space, std::vector<Transitions> transitions, std::size_t threads,
                 Watcher watcher)
    : space_(space),
      transitions_(std::move(transitions)),
      pipeline_packs_(space.days()),
      threads_(threads),
      watcher_(std::move(watcher)) {
  for (std::size_t day = 0; day < space.days(); ++day) {
    std::vector<std::int32_t>& packs = pipeline_packs_[day];
    packs.resize(static_cast<std::size_t>(space.counts(day).pipelines));
    for (std::size_t i = 0; i < packs.size(); ++i) {
      packs[i] = static_cast<std::int32_t>(space.packs_in(day, i));
    }
  }
}

void Sweeper::sweep(std::size_t day, const double* next, double* values, std::uint16_t* packs) {
  if (space_.lead_time() > 0) return sweep_pipelines(day, next, values, packs);
  sweep_at_once(day, next, values, packs);
}

void Sweeper::sweep_pipelines(std::size_t day, const double* next, double* values,
                              std::uint16_t* packs) {
  const Transitions& transitions = transitions_[day];
  const std::vector<std::int32_t>& on_order = pipeline_packs_[day];
  const Counts& counts = space_.counts(day);
  const std::size_t shelves = transitions.cost.size(), pipelines = on_order.size();
  const std::size_t orders = static_cast<std::size_t>(counts.orders), least = space_.least_packs();
  const std::size_t groups = (pipelines + kPipelinesAtOnce - 1) / kPipelinesAtOnce;
  const double work =
      static_cast<double>(transitions.outcomes.size()) * counts.pipelines * counts.orders;
  share_out(groups * shelves, work, [&](std::size_t first, std::size_t end) {
    std::vector<double> expected(orders + kValuePadding);
    for (std::size_t piece = first; piece < end; ++piece) {
      const std::size_t shelf = piece % shelves, from = piece / shelves * kPipelinesAtOnce;
      const std::span<const Outcome> outcomes = transitions.from(shelf);
      const std::int64_t room = space_.room(shelf);
      for (std::size_t i = from; i < std::min(from + kPipelinesAtOnce, pipelines); ++i) {
        const std::size_t state = shelf * pipelines + i;
        values[state] = kNone;
        if (on_order[i] > room) continue;
        const std::size_t count = orders_within(room - on_order[i], counts.orders);
        expect(outcomes, next + i * orders, count, expected.data());
        values[state] = transitions.cost[shelf] +
                        choose(expected.data(), count, least, packs ? packs + state : nullptr);
      }
    }
  });
}

// Without a lead time, the order chooses among today's shelves.
void Sweeper::sweep_at_once(std::size_t day, const double* next, double* values,
                            std::uint16_t* packs) {
  const Transitions& transitions = transitions_[day];
  const Counts& counts = space_.counts(day);
  shelf_values_.resize(transitions.cost.size());
  share_out(shelf_values_.size(), static_cast<double>(transitions.outcomes.size()),
            [&](std::size_t first, std::size_t end) {
              for (std::size_t shelf = first; shelf < end; ++shelf) {
                double value = transitions.cost[shelf];
                for (const auto& [chance, state] : transitions.from(shelf))
                  value += chance * next[state];
                shelf_values_[shelf] = value;
              }
            });
  share_out(static_cast<std::size_t>(counts.kept), counts.kept * counts.orders,
            [&](std::size_t first, std::size_t end) {
              for (std::size_t kept = first; kept < end; ++kept) {
                const std::int64_t room = space_.room(kept);
                values[kept] = room < 0
                                   ? kNone
                                   : choose(&shelf_values_[space_.first_shelf(day, kept)],
                                            orders_within(room, counts.orders),
                                            space_.least_packs(), packs ? packs + kept : nullptr);
              }
            });
}

void Sweeper::share_out(std::size_t count, double work,
                        const std::function<void(std::size_t, std::size_t)>& run) const {
  const std::size_t tasks = std::min(static_cast<std::size_t>(work / kTaskWork), count);
  if (tasks < 2) return run(0, count);
  run_tasks(tasks, threads_, watcher_, [&](std::size_t task, const Heartbeat& heartbeat) {
    run(task * count / tasks, (task + 1) * count / tasks);
    heartbeat(0);
  });
}

}  // namespace nvcore::exact
