#include "nvcore/policy.hpp"

namespace nvcore {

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
  for (const auto& [name, length] :
       {std::pair("stock", history.stock.size()), std::pair("sold_out", history.sold_out.size())}) {
    if (length != 0 && length != size) {
      refuse(std::string("the length of ") + name, "that of sales (" + std::to_string(size) + ")",
             static_cast<double>(length));
    }
  }
  check_quantities("sales", history.sales, units_);
  check_quantities("stock", history.stock, units_);
  // A later period may be refused for what the earlier ones taught, so work on a copy.
  const std::unique_ptr<Policy> draft = clone();
  for (std::size_t t = 0; t < size; ++t) {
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

std::vector<double> Policy::run(std::span<const double> demand, Leftovers leftovers,
                                double on_hand) {
  check_quantities("demand", demand, units_);
  check_quantity("on_hand", on_hand, units_);
  if (leftovers == Leftovers::perish && on_hand > 0) {
    refuse("on_hand", "0 when leftovers perish", on_hand);
  }
  std::vector<double> stock(demand.size());
  std::vector<double> level(leftovers == Leftovers::perish ? 0 : demand.size());
  const std::unique_ptr<Policy> draft = clone();
  draft->play({demand.size(), demand.data(), level.data(), stock.data(), &on_hand, leftovers});
  take_state_of(*draft);
  return stock;
}

}  // namespace nvcore
