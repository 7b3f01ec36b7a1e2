#include "nvcore/policy.hpp"

#include "nvcore/detail/replay.hpp"

namespace nvcore {
namespace {

constexpr double kMaxGap = 1e6;

// An empty array stands for one that was not given.
void check_length(std::string_view name, std::size_t length, std::size_t periods) {
  if (length != 0 && length != periods) {
    refuse("the length of " + std::string(name), std::to_string(periods),
           static_cast<double>(length));
  }
}

void skip_gap(Policy& policy, std::span<const double> gaps, std::size_t period) {
  if (gaps.empty()) return;
  for (double left = gaps[period]; left > 0; --left) policy.skip();
}

}  // namespace

void check_gaps(std::span<const double> gaps, std::size_t periods) {
  check_length("gaps", gaps.size(), periods);
  check_quantities("gaps", gaps, Units::whole);
  for (const double gap : gaps) check_between("each gap", gap, 0, kMaxGap);
}

double Policy::order(const Inventory& inventory) {
  check_terms(inventory);
  const double units =
      tops_up(inventory) ? inventory.order_up_to(held_level()) : choose_order(inventory);
  stock_ = inventory.stock_after(units);
  return units;
}

void Policy::check_terms(const Inventory& inventory) const {
  check_inventory(inventory);
  if (units_ == Units::whole && !inventory.is_whole()) {
    throw std::invalid_argument("on_hand, on_order and min_order must be whole numbers, since " +
                                std::string(name()) + " counts whole units");
  }
}

void Policy::check_inventory(const Inventory& inventory) const {
  if (inventory.lead_time() == 0) return;
  throw std::invalid_argument(
      std::string(name()) +
      " stocks for one period at a time, and cannot order with a lead time (" +
      std::to_string(inventory.lead_time()) +
      "): use Adaptive, or for a known demand Lookahead, BaseStock or CappedBaseStock");
}

Observation Policy::prepare_flagged(double sales, bool any_lost,
                                    std::optional<double> stock) const {
  if (!any_lost || feedback_.visible() <= 1 || !(stock || has_ordered())) {
    return prepare(sales, any_lost, stock);
  }
  const double available = stock.value_or(stock_);
  checked_period(unrounded_sales(sales, available, units_), 1, available, feedback_);
  const Observation period = flagged_sell_out(level_, available, feedback_, units_);
  check(period);
  return period;
}

void Policy::refuse_unordered() {
  throw std::invalid_argument("stock is unknown: call order() before observe(), or pass stock");
}

void Policy::refuse_period(double sales, double lost, double stock, bool sold_out) {
  if (sales > stock * (1 + kStockRounding)) {
    refuse("sales", "at most the stock (" + show(stock) + ")", sales);
  }
  if (!sold_out) {
    refuse("lost", "0 when sales (" + show(sales) + ") are below the stock (" + show(stock) + ")",
           lost);
  }
  throw std::invalid_argument("lost is needed: the stock of " + show(stock) +
                              " sold out, and this policy's feedback promises lost sales");
}

Observation Policy::past_period(const History& history, std::size_t index) const {
  double sales = history.sales[index];
  const bool flagged = !history.sold_out.empty();
  if (history.stock.empty()) {
    if (flagged) return without_stock(sales, history.sold_out[index]);
    return {kNone, kInfinity, sales, kInfinity, false, false};
  }
  const double stock = history.stock[index];
  if (!flagged || history.sold_out[index]) sales = unrounded_sales(sales, stock, units_);
  if (sales > stock * (1 + kStockRounding)) {
    refuse(entry_name("sales", index), "at most the stock (" + show(stock) + ")", sales);
  }
  const Observation period = censor(kNone, stock, sales, 0, Feedback::sales(), units_);
  if (flagged && history.sold_out[index] != period.censored) {
    throw std::invalid_argument(entry_name("sold_out", index) + " contradicts sales of " +
                                show(sales) + " from a stock of " + show(stock));
  }
  return period;
}

void Policy::fit(const History& history, const Watcher& watcher) {
  const std::size_t size = history.sales.size();
  check_length("stock", history.stock.size(), size);
  check_length("sold_out", history.sold_out.size(), size);
  check_gaps(history.gaps, size);
  check_quantities("sales", history.sales, units_);
  check_quantities("stock", history.stock, units_);
  // A later period may be refused for what the earlier ones taught, so work on a copy.
  const std::unique_ptr<Policy> draft = clone();
  run_tasks(1, 1, watcher, [&](std::size_t, const Heartbeat& beat) {
    for (std::size_t t = 0; t < size; ++t) {
      skip_gap(*draft, history.gaps, t);
      const Observation period = past_period(history, t);
      try {
        draft->check(period);
      } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(entry_name("sales", t) + ": " + error.what());
      }
      draft->commit(period);
      if ((t + 1) % kBlockPeriods == 0) beat(kBlockPeriods);
    }
  });
  take_state_of(*draft);
}

std::vector<double> Policy::run(std::span<const double> demand, Leftovers leftovers, double on_hand,
                                std::span<const double> gaps) {
  return run(demand, Inventory(leftovers, check_quantity("on_hand", on_hand, units_)), gaps);
}

std::vector<double> Policy::run(std::span<const double> demand, const Inventory& inventory,
                                std::span<const double> gaps, const Watcher& watcher) {
  std::vector<double> stock(demand.size());
  if (!plays_blocks(inventory)) {
    std::ranges::transform(replay(*this, inventory, demand, gaps, watcher), stock.begin(),
                           &Period::stock);
    return stock;
  }
  check_quantities("demand", demand, units_);
  check_gaps(gaps, demand.size());
  check_terms(inventory);
  const std::unique_ptr<Policy> draft = clone();
  run_tasks(1, 1, watcher, [&](std::size_t, const Heartbeat& beat) {
    draft->play_blocks(demand, inventory, gaps, stock, beat);
  });
  take_state_of(*draft);
  return stock;
}

void Policy::play_blocks(std::span<const double> demand, const Inventory& inventory,
                         std::span<const double> gaps, std::span<double> stock,
                         const Heartbeat& beat) {
  const Leftovers leftovers = *inventory.leftovers();
  double on_hand = inventory.on_hand(), level[kBlockPeriods];
  for (std::size_t start = 0, end = 0; start < demand.size(); start = end) {
    skip_gap(*this, gaps, start);
    const std::size_t most = std::min(start + kBlockPeriods, demand.size());
    end = gaps.empty() ? most : start + 1;
    while (end < most && gaps[end] == 0) ++end;
    play({end - start, &demand[start], level, &stock[start], &on_hand, leftovers});
    beat(static_cast<std::int64_t>(end - start));
  }
}

}  // namespace nvcore
