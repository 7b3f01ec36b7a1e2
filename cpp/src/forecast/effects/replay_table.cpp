#include <memory>

#include "forecast/effects/by_date.hpp"
#include "forecast/effects/group_levels.hpp"

namespace nvcore::effects {
namespace {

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
  std::optional<Record> advance(std::span<const double> multipliers) {
    shown_.reset();
    policy_.forecast().set_multipliers(multipliers);
    replay_.advance();
    return shown_;
  }

 private:
  Decision decide(const Inventory& inventory) override { return agent_.decide(inventory); }
  void learn(const Observation& shown) override {
    agent_.learn(shown);
    shown_ = {shown.seen, shown.censored};
  }
  void skip() override { agent_.skip(); }

  Adaptive policy_;
  PolicyAgent agent_;
  std::vector<double> gaps_;
  Replay replay_;
  std::optional<Record> shown_;
};

class TableReplay {
 public:
  TableReplay(const Table& table, const NewPolicy& new_policy, const Backtest& backtest)
      : table_(table),
        new_policy_(new_policy),
        backtest_(backtest),
        model_(table.layout),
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
    run_by_date(model_, table_, backtest_.periods_ahead, threads, [&](double share) {
      if (watcher) watcher(static_cast<std::int64_t>(share * kWholeJob));
      std::optional<GroupLevels> levels;
      if (has_new_items) levels.emplace(model_);
      return [this, levels](std::size_t item, std::span<const Outlook> outlooks) {
        step(item, outlooks, levels);
      };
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

  void step(std::size_t item, std::span<const Outlook> outlooks,
            const std::optional<GroupLevels>& levels) {
    Item& own = items_[item];
    if (own.row == table_.end_row(item)) return;
    const Outlook& today = outlooks.front();
    const bool has_record = table_.period[own.row] == today.moment.period;
    if (!has_record && (own.row < first_scored(item) || own.row == table_.first_row(item))) return;

    std::optional<Record> record;
    if (own.row < first_scored(item)) {
      record = {table_.amount[own.row], table_.censored[own.row]};
    } else {
      if (!own.replay) start_replay(item, levels);
      find_multipliers(item, outlooks);
      record = own.replay->advance(own.multipliers);
    }
    if (!record) return;
    multipliers_[own.row++] =
        static_cast<float>(model_.learn(item, table_.columns, today, *record));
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
  void find_multipliers(std::size_t item, std::span<const Outlook> outlooks) {
    std::vector<double>& multipliers = items_[item].multipliers;
    multipliers.clear();
    model_.multipliers(item, table_.columns, outlooks, multipliers);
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
  Model model_;
  std::vector<float> multipliers_;  // by row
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
