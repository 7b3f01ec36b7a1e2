#include "forecast/effects/by_date.hpp"
#include "forecast/effects/group_levels.hpp"

namespace nvcore::effects {
namespace {

// The model's share of the time, for the watcher.
constexpr double kModelShare = 0.3;

std::vector<float> learn_effects(Model& model, const Table& table, std::size_t threads,
                                 const Watcher& watcher) {
  std::vector<float> multipliers(table.amount.size());
  std::vector<std::size_t> next_row(table.bounds.begin(), table.bounds.end() - 1);
  const auto begin = [&](double share) {
    if (watcher) watcher(static_cast<std::int64_t>(share * kModelShare * kWholeJob));
  };
  const auto step = [&](std::size_t item, std::span<const Outlook> outlooks) {
    const std::size_t row = next_row[item];
    if (row == table.end_row(item) || table.period[row] != outlooks[0].moment.period) return;
    const Record record{table.amount[row], table.censored[row]};
    multipliers[row] = static_cast<float>(model.learn(item, table.columns, outlooks[0], record));
    ++next_row[item];
  };
  run_by_date(model, table, 0, threads, begin, step);
  return multipliers;
}

}  // namespace

std::vector<double> Table::gaps(std::size_t item, std::size_t from, std::size_t to) const {
  std::vector<double> gaps(to - from);
  for (std::size_t row = std::max(from, first_row(item) + 1); row < to; ++row) {
    gaps[row - from] = period[row] - period[row - 1] - 1;
  }
  return gaps;
}

void fit_rows(Adaptive& policy, const Table& table, std::size_t item, std::size_t from,
              std::size_t to, std::span<const float> multipliers) {
  const std::vector<double> gaps = table.gaps(item, from, to);
  std::vector<double> by_period;
  by_period.reserve(to - from);
  for (std::size_t row = from; row < to; ++row) {
    if (gaps[row - from] > 0) {
      by_period.insert(by_period.end(), static_cast<std::size_t>(gaps[row - from]), 1);
    }
    by_period.push_back(multipliers[row]);
  }
  policy.forecast().set_multipliers(by_period);
  policy.fit({.sales = table.amount.subspan(from, to - from),
              .sold_out = table.censored.subspan(from, to - from),
              .gaps = gaps});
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
  for_each_item(items, threads, watch_items, [&](std::size_t item) {
    Adaptive policy = new_policy(item);
    const std::size_t from = table.first_row(item), to = table.end_row(item);
    if (from < to) {
      fit_rows(policy, table, item, from, to, learned.multipliers);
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
  });
  return learned;
}

}  // namespace nvcore::effects
