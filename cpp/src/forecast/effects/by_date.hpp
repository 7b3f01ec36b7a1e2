// The loop that takes a model of effects through a table's dates.
#pragma once

#include <algorithm>

#include "forecast/effects/model.hpp"
#include "nvcore/detail/effects/table.hpp"

namespace nvcore::effects {

using TableModel = Model<Lanes>;

inline constexpr std::size_t kBundlesPerTask = 8;

inline std::size_t count_tasks(std::size_t bundles) {
  return (bundles + kBundlesPerTask - 1) / kBundlesPerTask;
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

// Calls step(bundle, outlooks) for each bundle and each period up to 0, with the outlooks of that
// period and `periods_ahead` more. A block is the periods between two refits, and its `step` is
// what start_block() returns, on any thread. watch(share of the periods done) is the caller's.
//
// The sample advances date by date. The other bundles follow a stretch of blocks behind, on the
// remaining threads, and each stays in the cache for all of it.
template <class StartBlock, class Watch>
void run_by_date(TableModel& model, const Table& table, std::size_t periods_ahead,
                 std::size_t threads, StartBlock start_block, Watch watch) {
  constexpr std::size_t kOutlooksPerStretch = 100;
  struct Block {
    decltype(start_block()) step;
    std::vector<std::vector<Outlook>> periods{};
    SharedFit fit{};
  };
  const std::int64_t first_sampled = first_sampled_period(table);
  const std::size_t sampled = model.sampled(), bundles = model.bundles().size();
  std::int64_t period = table.first_period;

  const auto lead = [&](Block& block) {
    do {
      const auto& today =
          block.periods.emplace_back(model.outlooks(moments(table, period, 1 + periods_ahead)));
      for (std::size_t bundle = 0; bundle < sampled; ++bundle) block.step(bundle, std::span(today));
      if (period >= first_sampled) model.end_period(today.front().moment);
    } while (++period <= 0 && !model.is_due_a_refit() && period > first_sampled);
    block.fit = model.refit_shared();
    for (std::size_t bundle = 0; bundle < sampled; ++bundle) model.refit_own(bundle, block.fit);
    return block.periods.size() * (1 + periods_ahead);
  };
  const auto follow = [&](const Block& block, std::size_t bundle) {
    for (const std::span<const Outlook> outlooks : block.periods) block.step(bundle, outlooks);
    model.refit_own(bundle, block.fit);
  };

  for (std::vector<Block> behind; period <= 0 || !behind.empty();) {
    std::vector<Block> ahead;
    const double done =
        1 - static_cast<double>(1 - period) / static_cast<double>(1 - table.first_period);
    watch(done);
    const auto task = [&](std::size_t index, const Heartbeat& heartbeat) {
      if (index == 0) {
        for (std::size_t held = 0; period <= 0 && held < kOutlooksPerStretch; heartbeat(1)) {
          held += lead(ahead.emplace_back(Block{start_block()}));
        }
        return;
      }
      const std::size_t first = sampled + (index - 1) * kBundlesPerTask;
      for (std::size_t bundle = first; bundle < std::min(first + kBundlesPerTask, bundles);
           ++bundle) {
        for (const Block& block : behind) follow(block, bundle);
        heartbeat(1);
      }
    };
    const std::size_t following = behind.empty() ? 0 : count_tasks(bundles - sampled);
    run_tasks(1 + following, threads, [&](std::int64_t) { watch(done); }, task);
    behind = std::move(ahead);
  }
}

}  // namespace nvcore::effects
