#include "nvcore/policy.hpp"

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

void check_gaps(std::span<const double> gaps, std::size_t periods) {
  check_length("gaps", gaps.size(), periods);
  check_quantities("gaps", gaps, Units::whole);
  for (const double gap : gaps) check_between("each gap", gap, 0, kMaxGap);
}

void skip_gap(Policy& policy, std::span<const double> gaps, std::size_t period) {
  if (gaps.empty()) return;
  for (double left = gaps[period]; left > 0; --left) policy.skip();
}

}  // namespace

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
  const double sales = history.sales[index];
  const bool flagged = !history.sold_out.empty();
  if (history.stock.empty()) {
    if (flagged) return {kNone, sales, sales, -1, history.sold_out[index], false};
    return {kNone, kInfinity, sales, kInfinity, false, false};
  }
  const double stock = history.stock[index];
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

void Policy::fit(const History& history) {
  const std::size_t size = history.sales.size();
  check_length("stock", history.stock.size(), size);
  check_length("sold_out", history.sold_out.size(), size);
  check_gaps(history.gaps, size);
  check_quantities("sales", history.sales, units_);
  check_quantities("stock", history.stock, units_);
  // A later period may be refused for what the earlier ones taught, so work on a copy.
  const std::unique_ptr<Policy> draft = clone();
  for (std::size_t t = 0; t < size; ++t) {
    skip_gap(*draft, history.gaps, t);
    const Observation period = past_period(history, t);
    try {
      draft->check(period);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(entry_name("sales", t) + ": " + error.what());
    }
    draft->commit(period);
  }
  take_state_of(*draft);
}

std::vector<double> Policy::run(std::span<const double> demand, Leftovers leftovers, double on_hand,
                                std::span<const double> gaps) {
  check_quantities("demand", demand, units_);
  check_gaps(gaps, demand.size());
  check_quantity("on_hand", on_hand, units_);
  if (leftovers == Leftovers::perish && on_hand > 0) {
    refuse("on_hand", "0 when leftovers perish", on_hand);
  }
  std::vector<double> stock(demand.size());
  std::vector<double> level(leftovers == Leftovers::perish ? 0 : demand.size());
  const std::unique_ptr<Policy> draft = clone();
  for (std::size_t start = 0, end = 0; start < demand.size(); start = end) {
    skip_gap(*draft, gaps, start);
    end = gaps.empty() ? demand.size() : start + 1;
    while (end < demand.size() && gaps[end] == 0) ++end;
    draft->play({end - start, &demand[start], level.empty() ? nullptr : &level[start],
                 &stock[start], &on_hand, leftovers});
  }
  take_state_of(*draft);
  return stock;
}

}  // namespace nvcore
