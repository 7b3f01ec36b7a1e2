#include <memory>
#include <utility>

#include "forecast/effects/by_date.hpp"
#include "forecast/effects/group_levels.hpp"
#include "policies/adaptive_round.hpp"

namespace nvcore::effects {
namespace {

// The model's share of the time, for the watcher.
constexpr double kModelShare = 0.3;

std::vector<float> learn_effects(TableModel& model, const Table& table, std::size_t threads,
                                 const Watcher& watcher) {
  std::vector<float> multipliers(table.amount.size());
  struct Rows {
    std::size_t next = 0;
    std::size_t end = 0;
  };
  std::vector<std::array<Rows, kLanes>> rows_left;
  for (const auto& [items, size] : model.bundles()) {
    auto& rows = rows_left.emplace_back();
    for (std::size_t lane = 0; lane < size; ++lane) {
      rows[lane] = {table.first_row(items[lane]), table.end_row(items[lane])};
    }
  }
  const auto step = [&](std::size_t bundle, std::span<const Outlook> outlooks) {
    Record<Lanes> record{kNone, 0};
    float unwanted;
    std::array<float*, kLanes> results;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      auto& [row, end] = rows_left[bundle][lane];
      results[lane] = &unwanted;
      if (row == end || table.period[row] != outlooks[0].moment.period) continue;
      in_lane(record.amount, lane) = table.amount[row];
      in_lane(record.censored, lane) = table.censored[row];
      results[lane] = &multipliers[row++];
    }
    const Lanes multiplier = model.learn(bundle, table.columns, outlooks[0], record);
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      *results[lane] = static_cast<float>(in_lane(multiplier, lane));
    }
  };
  run_by_date(
      model, table, 0, threads, [&] { return step; },
      [&](double share) {
        if (watcher) watcher(static_cast<std::int64_t>(share * kModelShare * kWholeJob));
      });
  return multipliers;
}

// Teaches a policy some of an item's rows, one in each round.
class RowFit {
 public:
  RowFit(Adaptive& policy, const Table& table, std::size_t item, std::size_t from, std::size_t to,
         std::span<const float> multipliers)
      : policy_(policy), table_(table), row_(from), end_(to) {
    std::vector<double> by_period;
    if (from < to) {
      for (std::int32_t gap = table.gap(item, from); gap > 0; --gap) policy.skip();
      const std::int32_t first = table.period[from];
      by_period.assign(static_cast<std::size_t>(table.period[to - 1] - first) + 1, 1);
      for (std::size_t row = from; row < to; ++row) {
        by_period[static_cast<std::size_t>(table.period[row] - first)] = multipliers[row];
      }
    }
    policy.forecast().set_multipliers(by_period);
  }

  // Returns false once no row is left.
  bool advance(AdaptiveRound& round) {
    if (row_ == end_) return false;
    const std::size_t row = row_++;
    const std::int32_t gap = row_ < end_ ? table_.period[row_] - table_.period[row] - 1 : 0;
    round.commit(policy_, without_stock(table_.amount[row], table_.censored[row]), gap);
    return true;
  }

 private:
  Adaptive& policy_;
  const Table& table_;
  std::size_t row_, end_;
};

// Returns a policy for each of these items, which has learned its rows.
std::vector<Adaptive> fit_items(const Table& table, const NewPolicy& new_policy,
                                std::span<const std::size_t> items,
                                std::span<const float> multipliers) {
  std::vector<Adaptive> policies;
  std::vector<RowFit> fits;
  policies.reserve(items.size());
  for (const std::size_t item : items) {
    fits.emplace_back(policies.emplace_back(new_policy(item)), table, item, table.first_row(item),
                      table.end_row(item), multipliers);
  }
  AdaptiveRound round;
  for (bool has_rows = true; std::exchange(has_rows, false); round.end()) {
    for (RowFit& fit : fits) has_rows |= fit.advance(round);
  }
  return policies;
}

}  // namespace

std::vector<double> Table::gaps(std::size_t item, std::size_t from, std::size_t to) const {
  std::vector<double> gaps(to - from);
  for (std::size_t row = from; row < to; ++row) gaps[row - from] = gap(item, row);
  return gaps;
}

void fit_rows(Adaptive& policy, const Table& table, std::size_t item, std::size_t from,
              std::size_t to, std::span<const float> multipliers) {
  RowFit fit(policy, table, item, from, to, multipliers);
  for (AdaptiveRound round; fit.advance(round);) round.end();
}

LearnedTable learn_table(const Table& table, const NewPolicy& new_policy, const Column& closed,
                         std::size_t threads, const Watcher& watcher) {
  const auto model = std::make_shared<TableModel>(table.layout);
  LearnedTable learned{[model](std::size_t item, std::size_t feature, double value) {
                         return model->effect(item, feature, value);
                       },
                       learn_effects(*model, table, threads, watcher),
                       std::vector<std::optional<Adaptive>>(table.layout.items)};

  const GroupLevels group_levels(*model);
  const std::vector<Outlook> coming = model->outlooks(moments(table, 1, table.days.size()));
  const auto look_ahead = [&](std::size_t item, Adaptive& policy, OneLane<double> effects) {
    const std::size_t from = table.first_row(item), to = table.end_row(item);
    if (from < to) {
      for (std::int64_t period = table.period[to - 1]; period < 0; ++period) policy.skip();
    } else if (!group_levels.start(item, policy.forecast())) {
      return;
    }
    std::vector<double> multipliers;
    for (std::size_t ahead = 0; ahead < coming.size(); ++ahead) {
      multipliers.push_back(closed.at(item, coming[ahead].moment.period) > 0 ? 0 : effects[ahead]);
    }
    policy.forecast().set_multipliers(multipliers);
    // A copy, which does not keep the room that the history's multipliers took.
    learned.policies[item] = policy;
  };
  const std::size_t bundles = model->bundles().size();
  const auto watch = [&](std::int64_t done) {
    const double share = static_cast<double>(done) / static_cast<double>(bundles);
    const double whole = kModelShare + (1 - kModelShare) * share;
    if (watcher) watcher(static_cast<std::int64_t>(whole * kWholeJob));
  };
  run_tasks(bundles, threads, watch, [&](std::size_t bundle, const Heartbeat& heartbeat) {
    const auto& [items, size] = model->bundles()[bundle];
    auto policies = fit_items(table, new_policy, {items.data(), size}, learned.multipliers);
    std::vector<Lanes> effects;
    model->multipliers(bundle, table.columns, coming, effects);
    for (std::size_t lane = 0; lane < size; ++lane) {
      look_ahead(items[lane], policies[lane], one_lane(effects.data(), lane));
    }
    heartbeat(1);
  });
  return learned;
}

}  // namespace nvcore::effects
