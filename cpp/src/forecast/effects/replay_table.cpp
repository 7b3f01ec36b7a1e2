#include <memory>

#include "forecast/effects/by_date.hpp"
#include "forecast/effects/group_levels.hpp"

namespace nvcore::effects {
namespace {

constexpr Record<double> kNoRecord{kNone, 0};

// One item's policy, stock and records, once the rows that are known have passed.
class ItemReplay final : Agent {
 public:
  ItemReplay(Adaptive policy, const Inventory& inventory, std::span<const double> demand,
             std::vector<double> gaps, std::span<ReplayedPeriod> results)
      : Agent(policy.feedback(), policy.units()),
        policy_(std::move(policy)),
        agent_(policy_, inventory),
        gaps_(std::move(gaps)),
        replay_(*this, inventory, demand, gaps_, results) {}

  // Plays the coming period, and returns what the policy was shown of it, unless it was closed.
  Record<double> advance(std::span<const double> multipliers) {
    shown_ = kNoRecord;
    policy_.forecast().set_multipliers(multipliers);
    replay_.advance();
    return shown_;
  }

 private:
  Decision decide(const Inventory& inventory) override { return agent_.decide(inventory); }
  void learn(const Observation& shown) override {
    agent_.learn(shown);
    shown_ = {shown.seen, shown.censored ? 1.0 : 0};
  }
  void skip() override { agent_.skip(); }

  Adaptive policy_;
  PolicyAgent agent_;
  std::vector<double> gaps_;
  Replay replay_;
  Record<double> shown_ = kNoRecord;
};

class TableReplay {
 public:
  TableReplay(const Table& table, const NewPolicy& new_policy, const Backtest& backtest)
      : table_(table),
        new_policy_(new_policy),
        backtest_(backtest),
        model_(table.layout),
        effects_(model_.bundles().size()),
        multipliers_(table.amount.size()),
        items_(table.layout.items) {
    std::size_t scored = 0;
    for (std::size_t item = 0; item < items_.size(); ++item) {
      items_[item].row = table.first_row(item);
      items_[item].first_result = scored;
      scored += table.end_row(item) - first_scored(item);
    }
    results_.resize(scored);
  }

  std::vector<ReplayedPeriod> run(std::size_t threads, const Watcher& watcher) {
    const bool has_new_items = std::ranges::count(backtest_.known_rows, 0) > 0;
    const auto start_block = [&] {
      std::optional<GroupLevels> levels;
      if (has_new_items) levels.emplace(model_);
      return [this, levels](std::size_t bundle, std::span<const Outlook> outlooks) {
        step(bundle, outlooks, levels);
      };
    };
    run_by_date(model_, table_, backtest_.periods_ahead, threads, start_block, [&](double share) {
      if (watcher) watcher(static_cast<std::int64_t>(share * kWholeJob));
    });
    return std::move(results_);
  }

 private:
  struct Item {
    std::size_t row;  // the next
    std::size_t first_result;
    std::unique_ptr<ItemReplay> replay;
    std::vector<double> multipliers;
  };

  std::size_t first_scored(std::size_t item) const {
    return table_.first_row(item) + static_cast<std::size_t>(backtest_.known_rows[item]);
  }

  void step(std::size_t bundle, std::span<const Outlook> outlooks,
            const std::optional<GroupLevels>& levels) {
    const auto& [items, size] = model_.bundles()[bundle];
    std::vector<Lanes>& effects = effects_[bundle];
    const auto is_scored = [&](std::size_t item) { return items_[item].row >= first_scored(item); };
    if (std::ranges::any_of(items, is_scored))
      model_.multipliers(bundle, table_.columns, outlooks, effects);
    Record<Lanes> record{kNone, 0};
    for (std::size_t lane = 0; lane < size; ++lane) {
      const auto [amount, censored] = play(items[lane], outlooks, effects, lane, levels);
      in_lane(record.amount, lane) = amount;
      in_lane(record.censored, lane) = censored;
    }
    const Lanes multiplier = model_.learn(bundle, table_.columns, outlooks.front(), record);
    for_lanes_where(is_known(record.amount), [&](std::size_t lane) {
      multipliers_[items_[items[lane]].row++] = static_cast<float>(in_lane(multiplier, lane));
    });
  }

  // Returns what the period showed of the item.
  Record<double> play(std::size_t item, std::span<const Outlook> outlooks,
                      std::span<const Lanes> effects, std::size_t lane,
                      const std::optional<GroupLevels>& levels) {
    Item& own = items_[item];
    if (own.row == table_.end_row(item)) return kNoRecord;
    const bool has_record = table_.period[own.row] == outlooks.front().moment.period;
    const bool is_scored = own.row >= first_scored(item);
    if (!has_record && (!is_scored || own.row == table_.first_row(item))) return kNoRecord;
    if (!is_scored) return {table_.amount[own.row], table_.censored[own.row] ? 1.0 : 0};
    if (!own.replay) start_replay(item, levels);
    find_multipliers(item, outlooks, one_lane(effects.data(), lane));
    return own.replay->advance(own.multipliers);
  }

  void start_replay(std::size_t item, const std::optional<GroupLevels>& levels) {
    const std::size_t first = table_.first_row(item), scored = first_scored(item);
    const std::size_t end = table_.end_row(item);
    Adaptive policy = new_policy_(item);
    if (first == scored) levels->start(item, policy.forecast());
    fit_rows(policy, table_, item, first, scored, multipliers_);
    items_[item].replay = std::make_unique<ItemReplay>(
        std::move(policy), backtest_.inventories[item], table_.amount.subspan(scored, end - scored),
        table_.gaps(item, scored, end),
        std::span(results_).subspan(items_[item].first_result, end - scored));
  }

  // As in Replay, the shop is closed in a gap between the item's records.
  void find_multipliers(std::size_t item, std::span<const Outlook> outlooks,
                        OneLane<const double> effects) {
    std::vector<double>& multipliers = items_[item].multipliers;
    multipliers.resize(outlooks.size());
    for (std::size_t ahead = 0; ahead < outlooks.size(); ++ahead)
      multipliers[ahead] = effects[ahead];
    std::size_t row = items_[item].row;
    for (std::size_t ahead = 0; ahead < outlooks.size() && row < table_.end_row(item); ++ahead) {
      if (table_.period[row] == outlooks[ahead].moment.period) {
        ++row;
      } else {
        multipliers[ahead] = 0;
      }
    }
  }

  const Table& table_;
  const NewPolicy& new_policy_;
  const Backtest& backtest_;
  TableModel model_;
  std::vector<std::vector<Lanes>> effects_;  // by bundle: the multipliers of the coming periods
  std::vector<float> multipliers_;           // by row
  std::vector<Item> items_;
  std::vector<ReplayedPeriod> results_;
};

}  // namespace

std::vector<ReplayedPeriod> replay_table(const Table& table, const NewPolicy& new_policy,
                                         const Backtest& backtest, std::size_t threads,
                                         const Watcher& watcher) {
  return TableReplay(table, new_policy, backtest).run(threads, watcher);
}

}  // namespace nvcore::effects
