#include <utility>

#include "forecast/effects/by_date.hpp"
#include "forecast/effects/group_levels.hpp"
#include "policies/adaptive_round.hpp"

namespace nvcore::effects {
namespace {

// The model's share of the time, for the watcher.
constexpr double kModelShare = 0.3;

std::vector<float> learn_effects(Model& model, const Table& table, std::size_t threads,
                                 const Watcher& watcher) {
  std::vector<float> multipliers(table.amount.size());
  std::vector<std::size_t> next_row(table.bounds.begin(), table.bounds.end() - 1);
  const auto step = [&](std::size_t item, std::span<const Outlook> outlooks) {
    const std::size_t row = next_row[item];
    if (row == table.end_row(item) || table.period[row] != outlooks[0].moment.period) return;
    const Record record{table.amount[row], table.censored[row]};
    multipliers[row] = static_cast<float>(model.learn(item, table.columns, outlooks[0], record));
    ++next_row[item];
  };
  run_by_date(model, table, 0, threads, [&](double share) {
    if (watcher) watcher(static_cast<std::int64_t>(share * kModelShare * kWholeJob));
    return step;
  });
  return multipliers;
}

// Teaches a policy some of an item's rows, one at a time.
class RowFit {
 public:
  RowFit(Adaptive& policy, const Table& table, std::size_t item, std::size_t from, std::size_t to,
         std::span<const float> multipliers)
      : policy_(policy), table_(table), item_(item), row_(from), end_(to) {
    std::vector<double> by_period;
    by_period.reserve(to - from);
    for (std::size_t row = from; row < to; ++row) {
      for (std::int32_t gap = table.gap(item, row); gap > 0; --gap) by_period.push_back(1);
      by_period.push_back(multipliers[row]);
    }
    policy.forecast().set_multipliers(by_period);
  }

  // Adds the coming period to the round. Returns false once no row is left.
  bool advance(AdaptiveRound& round) {
    if (row_ == end_) return false;
    if (skipped_++ < table_.gap(item_, row_)) {
      round.skip(policy_);
    } else {
      round.commit(policy_, without_stock(table_.amount[row_], table_.censored[row_]));
      ++row_;
      skipped_ = 0;
    }
    return true;
  }

 private:
  Adaptive& policy_;
  const Table& table_;
  std::size_t item_, row_, end_;
  std::int32_t skipped_ = 0;  // of the gap before the row
};

// Returns a policy for each of these items, which has learned its rows.
std::vector<Adaptive> fit_items(const Table& table, const NewPolicy& new_policy, std::size_t first,
                                std::size_t end, std::span<const float> multipliers) {
  std::vector<Adaptive> policies;
  std::vector<RowFit> fits;
  policies.reserve(end - first);
  for (std::size_t item = first; item < end; ++item) {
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
  const std::size_t items = table.layout.items;
  LearnedTable learned{Model(table.layout), {}, std::vector<std::optional<Adaptive>>(items)};
  learned.multipliers = learn_effects(learned.model, table, threads, watcher);

  const GroupLevels group_levels(learned.model);
  const std::vector<Outlook> coming = learned.model.outlooks(moments(table, 1, table.days.size()));
  const auto watch_items = [&](std::int64_t done) {
    const double share = static_cast<double>(done) / static_cast<double>(items);
    const double whole = kModelShare + (1 - kModelShare) * share;
    if (watcher) watcher(static_cast<std::int64_t>(whole * kWholeJob));
  };
  const auto look_ahead = [&](std::size_t item, Adaptive& policy) {
    const std::size_t from = table.first_row(item), to = table.end_row(item);
    if (from < to) {
      for (std::int64_t period = table.period[to - 1]; period < 0; ++period) policy.skip();
    } else if (!group_levels.start(item, policy.forecast())) {
      return;
    }
    std::vector<double> multipliers;
    learned.model.multipliers(item, table.columns, coming, multipliers);
    for (std::size_t ahead = 0; ahead < coming.size(); ++ahead) {
      if (closed.at(item, coming[ahead].moment.period) > 0) multipliers[ahead] = 0;
    }
    policy.forecast().set_multipliers(multipliers);
    // A copy, which does not keep the room that the history's multipliers took.
    learned.policies[item] = policy;
  };
  run_tasks(count_tasks(items), threads, watch_items, [&](std::size_t task, const Heartbeat& beat) {
    for_items_of_task(task, items, beat, [&](std::size_t first, std::size_t end) {
      for (Adaptive& policy : fit_items(table, new_policy, first, end, learned.multipliers)) {
        look_ahead(first++, policy);
      }
    });
  });
  return learned;
}

}  // namespace nvcore::effects
