// The loop that takes a model of effects through a table's dates.
#pragma once

#include <algorithm>

#include "nvcore/detail/effects/table.hpp"

namespace nvcore::effects {

inline constexpr std::size_t kItemsPerTask = 64;

// Calls work(item) for every item, on threads. The watcher's unit of work is an item.
template <class Work>
void for_each_item(std::size_t items, std::size_t threads, const Watcher& watcher, Work work) {
  const auto task = [&](std::size_t index, const Heartbeat& heartbeat) {
    const std::size_t end = std::min(items, (index + 1) * kItemsPerTask);
    for (std::size_t item = index * kItemsPerTask; item < end; ++item) {
      work(item);
      heartbeat(1);
    }
  };
  run_tasks((items + kItemsPerTask - 1) / kItemsPerTask, threads, watcher, task);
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

// Calls step(item, outlooks) for each item and each period up to 0, with the outlooks of that
// period and `periods_ahead` more. Between two refits the teachers advance together, and then the
// other items catch up one by one, on threads. Before that, begin(share of the periods done) runs.
template <class Begin, class Step>
void run_by_date(Model& model, const Table& table, std::size_t periods_ahead, std::size_t threads,
                 Begin begin, Step step) {
  const std::vector<std::size_t>& teachers = table.layout.teachers;
  // The model's clock starts with the teachers, so that no other item can move the refits.
  std::int64_t first_taught = 1;
  for (const std::size_t item : teachers) {
    if (table.first_row(item) == table.end_row(item)) continue;
    first_taught = std::min<std::int64_t>(first_taught, table.period[table.first_row(item)]);
  }
  if (teachers.size() == table.layout.items) threads = 1;

  std::vector<std::vector<Outlook>> block;
  for (std::int64_t period = table.first_period; period <= 0; block.clear()) {
    begin(1 - static_cast<double>(1 - period) / static_cast<double>(1 - table.first_period));
    do {
      block.push_back(model.outlooks(moments(table, period, 1 + periods_ahead)));
      for (const std::size_t item : teachers) step(item, std::span<const Outlook>(block.back()));
      if (period >= first_taught) model.end_period(block.back().front().moment);
    } while (++period <= 0 && !model.is_due_a_refit() && period > first_taught);
    model.refit_shared();
    for_each_item(table.layout.items, threads, {}, [&](std::size_t item) {
      if (!model.teaches(item)) {
        for (const std::span<const Outlook> outlooks : block) step(item, outlooks);
      }
      model.refit_item(item);
    });
  }
}

}  // namespace nvcore::effects
