// A whole sales table, learned or replayed by one Adaptive for each item and one model of effects.
#pragma once

#include <array>

#include "nvcore/detail/effects/layout.hpp"
#include "nvcore/detail/replay.hpp"
#include "nvcore/policies/adaptive.hpp"

namespace nvcore::effects {

// A view of valid records, sorted by item and period. Period 0 is the last that may have one.
struct Table {
  Layout layout;
  std::span<const std::int64_t> bounds;  // item i has the rows from bounds[i] to bounds[i + 1]
  std::span<const std::int32_t> period;
  std::span<const double> amount;
  std::span<const bool> censored;
  // Days since 1970, for each period from the first of any record to the last that is forecast.
  std::span<const std::int64_t> days;
  std::int64_t first_period;
  std::vector<Column> columns;

  std::size_t first_row(std::size_t item) const { return static_cast<std::size_t>(bounds[item]); }
  std::size_t end_row(std::size_t item) const { return first_row(item + 1); }
  std::int64_t last_period() const { return first_period + std::ssize(days) - 1; }
  // How many periods the item lacks just before this row, and before each of these.
  std::int32_t gap(std::size_t item, std::size_t row) const {
    return row == first_row(item) ? 0 : period[row] - period[row - 1] - 1;
  }
  std::vector<double> gaps(std::size_t item, std::size_t from, std::size_t to) const;
};

// In both jobs, the watcher's unit of work is a millionth of the whole.
inline constexpr std::int64_t kWholeJob = 1'000'000;

struct LearnedTable {
  // The log multiplier that a feature gives an item at this value: a period before, then, and
  // after.
  std::function<std::array<double, 3>(std::size_t item, std::size_t feature, double value)> effect;
  std::vector<float> multipliers;  // of each row, from the periods before it
  // Each stands at period 1, with its multipliers set up to the table's last period. It is empty
  // for an item of which nothing is known, not even from its groups.
  std::vector<std::optional<Adaptive>> policies;
};

// A policy that has seen nothing, for an item. Any thread may call it.
using NewPolicy = std::function<Adaptive(std::size_t item)>;

// `closed` is above 0 in the coming periods in which an item cannot sell.
LearnedTable learn_table(const Table& table, const NewPolicy& new_policy, const Column& closed,
                         std::size_t threads, const Watcher& watcher);

// Teaches a policy the item's rows from `from` to `to`. `multipliers` has an entry per table row.
void fit_rows(Adaptive& policy, const Table& table, std::size_t item, std::size_t from,
              std::size_t to, std::span<const float> multipliers);

struct Backtest {
  std::span<const std::int64_t> known_rows;  // each item's first, whose amounts are simply learned
  std::span<const Inventory> inventories;
  std::size_t periods_ahead;  // that an order can depend on
};

// Returns an entry for each row that is not known. Those rows' amounts are demand, of which the
// policies and the model of effects see only what the policy's feedback shows.
std::vector<ReplayedPeriod> replay_table(const Table& table, const NewPolicy& new_policy,
                                         const Backtest& backtest, std::size_t threads,
                                         const Watcher& watcher);

}  // namespace nvcore::effects
