// The loop that takes a model of effects through a table's dates.
#pragma once

#include <algorithm>
#include <optional>

#include "nvcore/detail/effects/table.hpp"

namespace nvcore::effects {

// One item's period is a long chain of dependent steps. Taking this many items in turn lets the
// processor overlap their chains.
inline constexpr std::size_t kItemsInTurn = 16;
inline constexpr std::size_t kItemsPerTask = 16 * kItemsInTurn;

inline std::size_t count_tasks(std::size_t items) {
  return (items + kItemsPerTask - 1) / kItemsPerTask;
}

// Calls work(first, end) for each run of items that a task takes in turn.
template <class Work>
void for_items_of_task(std::size_t task, std::size_t items, const Heartbeat& heartbeat, Work work) {
  const std::size_t last = std::min(items, (task + 1) * kItemsPerTask);
  for (std::size_t first = task * kItemsPerTask; first < last; first += kItemsInTurn) {
    const std::size_t end = std::min(last, first + kItemsInTurn);
    work(first, end);
    heartbeat(static_cast<std::int64_t>(end - first));
  }
}

// Up to `count` periods from `first`, as far as the table has dates.
inline std::vector<Moment> moments(const Table& table, std::int64_t first, std::size_t count) {
  std::vector<Moment> moments;
  for (auto period = first; moments.size() < count && period <= table.last_period(); ++period) {
    const std::int64_t day = table.days[static_cast<std::size_t>(period - table.first_period)];
    moments.emplace_back(period, day, table.layout);
  }
  return moments;
}

// The model's clock starts with its sample, so that no other item can move the refits.
inline std::int64_t first_sampled_period(const Table& table) {
  std::int64_t first = 1;
  for (const std::size_t item : table.layout.sample) {
    if (table.first_row(item) == table.end_row(item)) continue;
    first = std::min<std::int64_t>(first, table.period[table.first_row(item)]);
  }
  return first;
}

// Calls step(item, outlooks) for each item and each period up to 0, with the outlooks of that
// period and `periods_ahead` more. A block is the periods between two refits, and its `step` is
// what start_block(share of the periods done) returns.
//
// The sample's items advance together, date by date. The others follow a block behind, on the
// remaining threads.
template <class StartBlock>
void run_by_date(Model& model, const Table& table, std::size_t periods_ahead, std::size_t threads,
                 StartBlock start_block) {
  struct Block {
    decltype(start_block(0.0)) step;
    std::vector<std::vector<Outlook>> periods{};
  };
  const Layout& layout = table.layout;
  const std::int64_t first_sampled = first_sampled_period(table);
  std::int64_t period = table.first_period;

  const auto lead = [&](Block& block) {
    do {
      const auto& today =
          block.periods.emplace_back(model.outlooks(moments(table, period, 1 + periods_ahead)));
      for (const std::size_t item : layout.sample) block.step(item, std::span(today));
      if (period >= first_sampled) model.end_period(today.front().moment);
    } while (++period <= 0 && !model.is_due_a_refit() && period > first_sampled);
  };
  const auto follow = [&](const Block& block, std::size_t first, std::size_t end) {
    for (const std::span<const Outlook> outlooks : block.periods) {
      for (std::size_t item = first; item < end; ++item) {
        if (!model.is_sampled(item)) block.step(item, outlooks);
      }
    }
    for (std::size_t item = first; item < end; ++item) {
      if (!model.is_sampled(item)) model.refit_item(item);
    }
  };

  const bool has_others = layout.sample.size() < layout.items;
  std::optional<Block> behind;
  for (;;) {
    std::optional<Block> ahead;
    const double left =
        static_cast<double>(1 - period) / static_cast<double>(1 - table.first_period);
    if (period <= 0) ahead.emplace(start_block(1 - left));
    const std::size_t following = behind && has_others ? count_tasks(layout.items) : 0;
    run_tasks(1 + following, threads, {}, [&](std::size_t task, const Heartbeat& heartbeat) {
      if (task > 0) {
        return for_items_of_task(task - 1, layout.items, heartbeat,
                                 [&](auto first, auto end) { follow(*behind, first, end); });
      }
      if (behind) {
        for (const std::size_t item : layout.sample) model.refit_item(item);
      }
      if (ahead) lead(*ahead);
    });
    if (!ahead) return;
    model.refit_shared();
    behind.emplace(std::move(*ahead));
  }
}

}  // namespace nvcore::effects
