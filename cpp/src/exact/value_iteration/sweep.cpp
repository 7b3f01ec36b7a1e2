#include "exact/value_iteration/sweep.hpp"

#include <array>

namespace nvcore::exact {
namespace {

// In multiplications: what is worth a task of its own.
constexpr double kTaskWork = 5e5;
// Every shelf is swept for this many pipelines at a time, whose next values then stay in the cache.
constexpr std::size_t kPipelinesAtOnce = 32;
// Orders whose costs are this close, relative to the costs, are tied. The smallest is taken.
constexpr double kTie = 1e-12;

// Some of one shelf's states, whose pipelines are numbered from `first` up to `end`.
struct States {
  std::span<const Outcome> outcomes;
  std::size_t base;  // the state with an empty pipeline
  std::size_t first;
  std::size_t end;
  std::int64_t room;
};

// The expected next value after each of N orders, whose sums need not wait for each other.
template <std::size_t N>
void expect_each(std::span<const Outcome> outcomes, const std::array<const double*, N>& next,
                 double* expected) {
  double sums[N]{};
  for (const auto& [chance, state] : outcomes) {
    for (std::size_t i = 0; i < N; ++i) sums[i] += chance * next[i][state];
  }
  std::copy_n(sums, N, expected);
}

// Of no order, and those of `least` packs or more.
double choose(const double* costs, std::size_t count, std::size_t least, std::uint16_t& packs) {
  double best = costs[0];
  for (std::size_t order = least; order < count; ++order) best = std::min(best, costs[order]);
  const double tied = best + kTie * std::abs(best);
  std::size_t order = 0;
  while (costs[order] > tied) order = std::max(order + 1, least);
  packs = static_cast<std::uint16_t>(order);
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

// `fill(states)` sets the values of those within the bounds to what is expected after their orders.
template <class Fill>
void Sweeper::sweep_pipelines(std::size_t day, double orders, double* values, Fill fill) {
  const Transitions& transitions = transitions_[day];
  const std::vector<std::int32_t>& on_order = pipeline_packs_[day];
  const std::size_t shelves = transitions.cost.size(), pipelines = on_order.size();
  const std::size_t groups = (pipelines + kPipelinesAtOnce - 1) / kPipelinesAtOnce;
  const double work = static_cast<double>(transitions.outcomes.size() * pipelines) * orders;
  share_out(groups * shelves, work, [&](std::size_t piece, std::size_t end_piece) {
    Fill own_fill = fill;
    for (std::size_t shelf = piece % shelves, first = piece / shelves * kPipelinesAtOnce;
         piece < end_piece; ++piece) {
      const std::size_t base = shelf * pipelines,
                        end = std::min(first + kPipelinesAtOnce, pipelines);
      const std::int64_t room = space_.room(shelf);
      own_fill(States{transitions.from(shelf), base, first, end, room});
      const double cost = transitions.cost[shelf];
      for (std::size_t i = first; i < end; ++i) {
        values[base + i] = on_order[i] > room ? kNone : cost + values[base + i];
      }
      if (++shelf < shelves) continue;
      shelf = 0;
      first = end;
    }
  });
}

void Sweeper::improve(std::size_t day, const double* next, double* values, std::uint16_t* packs) {
  if (space_.lead_time() == 0) return sweep_at_once(day, next, values, packs);
  const double choices = space_.counts(day).orders;
  const std::size_t orders = static_cast<std::size_t>(choices), least = space_.least_packs();
  const std::int32_t* on_order = pipeline_packs_[day].data();
  const kernels::Expect expect = kernels::values::active();
  std::vector<double> expected(orders + kValuePadding);
  sweep_pipelines(day, choices, values, [=](const States& states) mutable {
    const auto& [outcomes, base, first, end, room] = states;
    for (std::size_t i = first; i < end; ++i) {
      if (on_order[i] > room) continue;
      const std::size_t count = orders_within(room - on_order[i], choices);
      expect(outcomes.data(), outcomes.size(), next + i * orders, count, expected.data());
      values[base + i] = choose(expected.data(), count, least, packs[base + i]);
    }
  });
}

void Sweeper::evaluate(std::size_t day, const double* next, double* values, std::uint16_t* packs) {
  if (space_.lead_time() == 0) return sweep_at_once(day, next, values, packs);
  const auto orders = static_cast<std::size_t>(space_.counts(day).orders);
  const std::int32_t* on_order = pipeline_packs_[day].data();
  sweep_pipelines(day, 1, values, [=](const States& states) {
    const auto after = [&](std::size_t i) { return next + i * orders + packs[states.base + i]; };
    const auto within = [&](std::size_t i) { return i < states.end && on_order[i] <= states.room; };
    for (std::size_t i = states.first; i < states.end; ++i) {
      double* expected = values + states.base + i;
      if (!within(i)) continue;
      if (within(i + 3)) {
        expect_each<4>(states.outcomes, {after(i), after(i + 1), after(i + 2), after(i + 3)},
                       expected);
        i += 3;
      } else if (within(i + 2)) {
        expect_each<3>(states.outcomes, {after(i), after(i + 1), after(i + 2)}, expected);
        i += 2;
      } else {
        expect_each<1>(states.outcomes, {after(i)}, expected);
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
                expect_each<1>(transitions.from(shelf), {next}, &shelf_values_[shelf]);
                shelf_values_[shelf] += transitions.cost[shelf];
              }
            });
  share_out(static_cast<std::size_t>(counts.kept), counts.kept * counts.orders,
            [&](std::size_t first, std::size_t end) {
              for (std::size_t kept = first; kept < end; ++kept) {
                const std::int64_t room = space_.room(kept);
                values[kept] = room < 0 ? kNone
                                        : choose(&shelf_values_[space_.first_shelf(day, kept)],
                                                 orders_within(room, counts.orders),
                                                 space_.least_packs(), packs[kept]);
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
