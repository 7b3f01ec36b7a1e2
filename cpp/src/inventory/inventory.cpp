#include "nvcore/inventory.hpp"

#include <cmath>
#include <numeric>

#include "nvcore/detail/receive_and_sell.hpp"

namespace nvcore {
namespace {

constexpr auto kMostPeriods = static_cast<double>(Inventory::kMaxPeriods);

double sum(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::size_t checked_periods(std::string_view name, std::int64_t periods, double least) {
  return static_cast<std::size_t>(
      check_between(name, static_cast<double>(periods), least, kMostPeriods));
}

void check_length(const std::string& name, std::size_t length, double most) {
  check_between("the length of " + name, static_cast<double>(length), 0, most);
}

std::vector<bool> checked_order_days(std::vector<bool> days) {
  check_length("order_days", days.size(), kMostPeriods);
  const auto count = static_cast<std::size_t>(std::count(days.begin(), days.end(), true));
  if (count == days.size()) return {true};
  if (count == 0) throw std::invalid_argument("order_days must allow an order on some day");
  return days;
}

std::vector<double> opening_stock(const Inventory::Options& options) {
  std::vector<double> stock(checked_periods("shelf_life", options.shelf_life.value_or(1), 1));
  if (options.on_hand < 0 && !options.backlog) {
    refuse("on_hand", "at least 0 unless there is a backlog", options.on_hand);
  }
  if (!std::isfinite(options.on_hand)) refuse("on_hand", "finite", options.on_hand);
  stock.back() = options.on_hand > 0 ? options.on_hand : 0;
  if (options.expiring.empty()) return stock;
  if (!options.shelf_life) throw std::invalid_argument("on_hand by age needs a shelf_life");
  if (options.on_hand != 0) refuse("on_hand", "0 when stock is given by age", options.on_hand);
  check_length("on_hand by age", options.expiring.size(), static_cast<double>(stock.size()));
  check_quantities("on_hand", options.expiring, Units::real);
  std::ranges::copy(options.expiring, stock.begin());
  return stock;
}

Inventory::Options options_for(Leftovers leftovers, double on_hand) {
  check_quantity("on_hand", on_hand, Units::real);
  if (leftovers != Leftovers::perish) {
    return {.backlog = leftovers == Leftovers::backlog, .on_hand = on_hand};
  }
  if (on_hand > 0) refuse("on_hand", "0 when leftovers perish", on_hand);
  return {.shelf_life = 1};
}

}  // namespace

Inventory::Inventory() : Inventory(Options{}) {}

Inventory::Inventory(Leftovers leftovers, double on_hand)
    : Inventory(options_for(leftovers, on_hand)) {
  from_leftovers_ = true;
}

Inventory::Inventory(Options options)
    : lead_time_(checked_periods("lead_time", options.lead_time, 0)),
      ages_(options.shelf_life.has_value()),
      issue_(options.issue),
      has_backlog_(options.backlog),
      min_order_(check_quantity("min_order", options.min_order, Units::real)),
      order_days_(checked_order_days(std::move(options.order_days))),
      stock_(opening_stock(options)),
      due_(std::move(options.on_order)),
      backlog_(options.on_hand < 0 ? -options.on_hand : 0) {
  check_length("on_order", due_.size(), kMostPeriods);
  check_quantities("on_order", due_, Units::real);
  while (!due_.empty() && due_.back() == 0) due_.pop_back();
  if (due_.size() < lead_time_) due_.resize(lead_time_);
  check_order(0);
}

void Inventory::check_order(double order) const {
  check_quantity("order", order, Units::real);
  if (order > 0 && !can_order()) refuse("order", "0, since this is not an order day", order);
  if (order > 0 && order < min_order_) {
    refuse("order", "0 or at least min_order (" + show(min_order_) + ")", order);
  }
  if (!std::isfinite(position() + order)) {
    throw std::invalid_argument("stock on hand and on order is too large to add up");
  }
}

Period Inventory::step(double order, double demand) {
  check_order(order);
  check_quantity("demand", demand, Units::real);
  if (!std::isfinite(backlog_ + demand)) refuse("demand", "small enough to add up", demand);

  const double arrivals = order_and_receive(due_.data(), due_.size(), lead_time_, order);
  if (due_.size() > lead_time_) due_.pop_back();
  if (++order_day_ == order_days_.size()) order_day_ = 0;
  const StockTerms terms{ages_ ? stock_.size() : 0, issue_, has_backlog_};
  return receive_and_sell(terms, stock_.data(), backlog_, arrivals, demand);
}

Period Inventory::step(UpTo<double> decision, double demand) {
  check_quantity("level", decision.level, Units::real);
  if (ages_ || !is_instant()) return step(order_up_to(decision.level), demand);
  // Stock is set to the level, since adding an order to it could miss by a rounding error.
  InstantInventory<double, true> instant{stock_[0]};
  const Period period = instant.step(decision, check_quantity("demand", demand, Units::real));
  stock_[0] = instant.on_hand;
  backlog_ = has_backlog_ ? period.lost : 0;
  return period;
}

double Inventory::order_up_to(double level) const {
  const double wanted = level - position();
  // Sums of real quantities may miss the level by a rounding error, which is no reason to order.
  constexpr double kRounding = 4e-16;
  return can_order() && wanted > kRounding * level ? std::max(wanted, min_order_) : 0;
}

double Inventory::stock_after(double order) const {
  const double arrivals = (due_.empty() ? 0 : due_[0]) + (lead_time_ == 0 ? order : 0);
  const double older = sum(by_life().first(stock_.size() - 1));
  return older + (stock_.back() + meet_demand(arrivals, backlog_).left);
}

std::size_t Inventory::review_period(std::size_t ahead) const {
  std::size_t periods = 1;
  while (!can_order(ahead + periods)) ++periods;
  return periods;
}

double Inventory::on_hand() const { return sum(stock_) - backlog_; }
double Inventory::position() const { return on_hand() + sum(due_); }

bool Inventory::is_whole() const {
  const auto whole = [](double units) { return is_quantity(units, Units::whole); };
  return whole(min_order_) && whole(backlog_) && std::ranges::all_of(stock_, whole) &&
         std::ranges::all_of(due_, whole);
}

// Whether any quantity can be had at once, in every period.
bool Inventory::is_instant() const {
  return due_.empty() && order_days_.size() == 1 && min_order_ == 0;
}

std::optional<Leftovers> Inventory::leftovers() const {
  if (!is_instant()) return std::nullopt;
  if (!ages_) return has_backlog_ ? Leftovers::backlog : Leftovers::carry;
  if (stock_.size() == 1 && stock_[0] == 0 && !has_backlog_) return Leftovers::perish;
  return std::nullopt;
}

Costs Inventory::rates(const Costs& costs) const {
  if (!ages_) {
    if (costs.holding() == 0) refuse("holding", "positive when stock never expires", 0);
    return {costs.holding(), costs.stockout(), 0, costs.basis()};
  }
  if (costs.basis() != CostBasis::prices || stock_.size() == 1) return costs;
  return {0, costs.stockout(), costs.overage(), costs.basis()};
}

Inventory::Options Inventory::options() const {
  Options options{.lead_time = static_cast<std::int64_t>(lead_time_),
                  .issue = issue_,
                  .backlog = has_backlog_,
                  .min_order = min_order_,
                  .on_order = due_};
  if (ages_) options.shelf_life = static_cast<std::int64_t>(stock_.size());
  for (std::size_t ahead = 0; order_cycle() > 1 && ahead < order_cycle(); ++ahead) {
    options.order_days.push_back(can_order(ahead));
  }
  if (sum(by_life().first(stock_.size() - 1)) > 0) {
    options.expiring = stock_;
    while (options.expiring.back() == 0) options.expiring.pop_back();
  } else {
    options.on_hand = on_hand();
  }
  return options;
}

}  // namespace nvcore
