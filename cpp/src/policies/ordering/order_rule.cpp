#include "nvcore/detail/ordering/order_rule.hpp"

#include <cmath>
#include "nvcore/detail/forecast/sale.hpp"
#include "policies/ordering/path_ranks.hpp"
#include "policies/ordering/projection.hpp"
#include "policies/ordering/sign_change.hpp"
#include "policies/ordering/tuning.hpp"

namespace nvcore::ordering {
namespace {

using adaptive::round_up;

// The search steps by packs, but by no less than these shares of the need's spread and size.
constexpr double kLeastStepOfSpread = 0x1p-8;
constexpr double kLeastStepOfSize = 0x1p-24;
// Where steps are this much finer than the spread, a near balance is as good as the exact one.
constexpr double kFineSteps = 8;
constexpr double kNearBalance = 0.03;

// To come nearer to a service level, an order may fall short of it by this much.
constexpr double kServiceAllowance = 0.015;

// A spare unit's cost per period. It only tells the search where to start.
double likely_overage(const Costs& rates, const Inventory& inventory) {
  const auto life = static_cast<double>(inventory.by_life().size());
  return rates.holding() +
         rates.waste() / (inventory.issue() == Issue::newest ? life : life * life);
}

}  // namespace

double checked_lot(double lot) {
  return check_between("lot", check_positive("lot", lot), 1e-15, kMaxWhole);
}

bool is_newsvendor(const Costs& costs, double lot, const Inventory& inventory) {
  const std::optional<Leftovers> leftovers = inventory.leftovers();
  if (!leftovers) return false;
  if (leftovers == Leftovers::perish || inventory.is_from_leftovers()) return true;
  // The level counts waste, which stock that keeps does not have, and topping up splits packs.
  return costs.waste() == 0 && (lot == 0 || (lot == 1 && inventory.is_whole()));
}

bool sells_in_one_period(const Inventory& inventory) {
  return inventory.shelf_life() == 1 && !inventory.has_backlog() && inventory.min_order() == 0 &&
         inventory.on_order().size() == inventory.lead_time() && inventory.on_hand() == 0;
}

OrderRule::OrderRule(const Costs& costs, double lot, const Inventory& inventory,
                     ComingDemand& demand)
    : rates_(inventory.rates(costs)),
      lot_(lot),
      least_order_(std::max({round_up(inventory.min_order(), lot), inventory.min_order(), lot})),
      can_order_(inventory.can_order()),
      likely_overage_(likely_overage(rates_, inventory)),
      projection_(std::make_unique<Projection>(inventory, demand, rates_, lot)),
      lag_factor_(lag_factor(inventory)),
      pack_wait_(pack_wait(inventory)) {}

OrderRule::~OrderRule() = default;

// A unit that is left over finds a shelf that is fuller than the next orders expected, since they
// were placed before that was known, and so it waits longer than a new one would. With a backlog
// every order knows what it will find, less the same demand whatever was ordered.
double OrderRule::lag_factor(const Inventory& inventory) const {
  const double demand = projection_->cover_demand().mean;
  if (inventory.has_backlog() || demand == 0) return 1;
  const auto cover = static_cast<double>(projection_->cover());
  auto periods = static_cast<double>(inventory.lead_time());
  if (const auto life = inventory.shelf_life()) {
    periods = std::clamp(2 * (static_cast<double>(*life) - cover), 0.0, periods);
  }
  const double lag = periods / (cover * std::max(1.0, least_order_ / demand));
  return 1 + std::min(tuning::kLagWeight * (std::sqrt(1 + lag) - 1),
                      tuning::kMostLagWeight * std::sqrt(rates_.stockout() / rates_.holding()));
}

// The periods for which a unit of the least order waits to be sold, on average. A sale that is lost
// by putting that order off leaves it one more unit to hold for so long.
double OrderRule::pack_wait(const Inventory& inventory) const {
  const auto [demand, variance] = projection_->cover_demand();
  if (inventory.has_backlog() || demand == 0) return 0;
  const double rate = demand / static_cast<double>(projection_->cover());
  const auto life = inventory.shelf_life();
  const double sold =
      life ? std::min(least_order_, rate * static_cast<double>(*life)) : least_order_;
  const double sold_at_once = demand + variance / demand;
  return std::max(sold - sold_at_once, 0.0) / (2 * rate);
}

OrderRule::Margin OrderRule::cost_margin(double smaller, double larger) const {
  const kernels::OrderComparison orders = projection_->compare(smaller, larger);
  const double served = orders.smaller.short_at_close - orders.larger.short_at_close;
  const double spared = larger - smaller < least_order_ ? 0 : served * pack_wait_;
  const double left = orders.larger.left - orders.smaller.left + orders.later_left - spared;
  const double expired = orders.larger.expired - orders.smaller.expired + orders.later_expired;
  // Units that wait on the shelf spare later orders the same risk, so those cycles share it.
  const double cycles = 1 + tuning::kLaterCycleWeight * orders.later_cycles;
  return {rates_.stockout() * served,
          lag_factor_ * (rates_.holding() * left + rates_.waste() * expired / cycles)};
}

// The share of periods that would run short without the extra units, against the share allowed.
OrderRule::Margin OrderRule::service_margin(double smaller, double larger) const {
  const kernels::OrderComparison orders = projection_->compare(smaller, larger);
  const double periods = std::max(projection_->served_periods(), 1.0);
  const double without = orders.smaller.short_periods / periods;
  const double with = orders.larger.short_periods / periods;
  return {std::max((without + with) / 2, without - kServiceAllowance), 1 - rates_.critical_ratio()};
}

// From -1, where the extra units are all gain, to 1, where they are all loss.
double OrderRule::balance(double smaller, double larger) const {
  const auto [gain, loss] = rates_.basis() == CostBasis::service_level
                                ? service_margin(smaller, larger)
                                : cost_margin(smaller, larger);
  return gain > 0 ? std::max((loss - gain) / (std::abs(loss) + gain), -1.0) : 1;
}

double OrderRule::best_order() const {
  if (!can_order_) return 0;
  const kernels::OrderComparison none = projection_->compare(0, 0);
  if (none.larger.short_at_close == 0) return 0;
  const double spread = std::sqrt(none.need.variance);
  const double size = std::max(std::abs(none.need.mean), none.larger.short_at_close);
  const double step = std::max(
      lot_, round_up(std::max(kLeastStepOfSpread * spread, kLeastStepOfSize * size), lot_));
  const double ratio = rates_.stockout() / (rates_.stockout() + lag_factor_ * likely_overage_);
  const double guess = std::max(none.need.mean + normal_score(ratio) * spread, 0.0);

  // The steps pass through the guess, which is exact when demand is certain.
  const double first = std::floor(guess / step);
  const double origin = step > lot_ ? round_up(guess, lot_) - first * step : 0;
  const auto order_at = [&](double steps) { return std::max(origin + steps * step, 0.0); };
  const double steps = first_not_negative(
      [&](double at) { return balance(order_at(at), order_at(at + 1)); }, first,
      std::max(spread / step, 1.0), spread > kFineSteps * step ? kNearBalance : 0);
  if (steps == 0) return 0;
  const double order = round_up(order_at(steps), lot_);
  if (order >= least_order_) return order;
  return balance(0, least_order_) < 0 ? least_order_ : 0;
}

double OrderRule::order_for_mean_demand() const {
  const double need = projection_->compare(0, 0).need.mean;
  return can_order_ && need > 0 ? std::max(round_up(need, lot_), least_order_) : 0;
}

std::vector<double> OrderRule::savings(std::span<const double> orders) const {
  check_quantities("quantities", orders, Units::real);
  if (!std::ranges::is_sorted(orders)) throw std::invalid_argument("quantities must be ascending");
  std::vector<double> savings;
  double smaller = 0, saved = 0;
  for (const double larger : orders) {
    const auto [gain, loss] = cost_margin(smaller, larger);
    savings.push_back(saved += gain - loss);
    smaller = larger;
  }
  return savings;
}

OrderPlan OrderRule::plan(double order) const {
  const kernels::OrderComparison orders = projection_->compare(0, order);
  return {.order = order,
          .arrives = projection_->arrival(),
          .lasts = projection_->cover(),
          .demand = projection_->cover_demand().mean,
          .shortage = orders.lost,
          .waste = orders.larger.expired + std::max(orders.later_expired, 0.0),
          .sell_out = orders.any_shortage,
          .service = 1 - orders.short_periods / std::max(projection_->open_periods(), 1.0)};
}

}  // namespace nvcore::ordering
