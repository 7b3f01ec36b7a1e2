#include "policies/ordering/projection.hpp"

#include <cmath>
#include <numeric>

#include "policies/ordering/path_ranks.hpp"
#include "policies/ordering/tuning.hpp"

namespace nvcore::ordering {
namespace {

constexpr double kRounding = 1e-12;

double margin(const kernels::Moments& demand) { return 3 * std::sqrt(demand.variance); }

// When the order after the one that arrives in this period can arrive.
std::size_t next_arrival(const Inventory& inventory, std::size_t arrival) {
  return arrival + inventory.review_period(arrival - inventory.lead_time());
}

std::size_t count_paths(const Inventory& inventory, const Costs& rates) {
  const auto ages = static_cast<double>(inventory.by_life().size());
  const auto periods = static_cast<double>(next_arrival(inventory, inventory.lead_time())) + ages;
  const double odds = rates.stockout() / (rates.holding() + rates.waste() / ages);
  std::size_t paths = ages > 1 ? tuning::kLeastPathsIfStockAges : tuning::kLeastPathsIfStockKeeps;
  const auto count = [&] { return static_cast<double>(paths); };
  while (paths < kMostPaths && count() < tuning::kShortPaths * odds) paths *= 2;
  while (paths > kFewestPaths && count() * periods * ages > tuning::kMostWork) paths /= 2;
  return paths;
}

}  // namespace

Projection::Projection(const Inventory& inventory, ComingDemand& demand, const Costs& rates,
                       double lot)
    : demand_(demand, count_paths(inventory, rates),
              next_arrival(inventory, inventory.lead_time())) {
  const std::size_t arrival = inventory.lead_time(), next = next_arrival(inventory, arrival);
  const std::size_t furthest = next + tuning::kMostLaterPeriods;
  const std::size_t expiry =
      inventory.shelf_life() ? arrival + *inventory.shelf_life() : furthest + 1;
  paths_.rows = demand_.rows();
  paths_.arrival = arrival;
  paths_.served_end = std::min(next, expiry);
  paths_.next_arrival = next;
  paths_.lot = lot;
  paths_.min_order = inventory.min_order();

  cover_demand_ = demand_.total(arrival, next);
  paths_.negligible = kRounding * cover_demand_.mean;
  for (std::size_t t = arrival; t < next; ++t) {
    const bool open = demand_.total(t, t + 1).mean > 0;
    open_periods_ += open;
    served_periods_ += open && t < expiry;
  }

  // Customers who take the newest can leave a unit on the shelf for its whole life.
  const bool may_expire = expiry <= furthest && (inventory.issue() == Issue::newest ||
                                                 periods_to_sell(inventory, lot, expiry) >= expiry);
  plan_later_deliveries(inventory, may_expire ? std::max(expiry, next) : furthest, may_expire);
  project(inventory);
}

// By when even a large order has almost surely sold, oldest first, but at most `most`.
std::size_t Projection::periods_to_sell(const Inventory& inventory, double lot, std::size_t most) {
  const kernels::Moments needed = demand_.total(0, paths_.next_arrival);
  const double units =
      std::max(inventory.position(), needed.mean + margin(needed)) + lot + inventory.min_order();
  std::size_t end = paths_.next_arrival;
  for (kernels::Moments sold = needed; end < most && sold.mean - margin(sold) < units; ++end) {
    const kernels::Moments more = demand_.total(end, end + 1);
    sold = {sold.mean + more.mean, sold.variance + more.variance};
  }
  return end;
}

// Each is taken to keep as much safety stock as this order does, in standard deviations.
void Projection::plan_later_deliveries(const Inventory& inventory, std::size_t end,
                                       bool may_expire) {
  const kernels::Moments own = cover_demand_;
  std::size_t arrival = paths_.next_arrival;
  periods_.resize(arrival);
  while (arrival < end) {
    const std::size_t next = next_arrival(inventory, arrival);
    const kernels::Moments later = demand_.total(arrival, next);
    if (!may_expire && later.mean >= tuning::kQuieterCycle * own.mean) break;
    const double slope = own.variance > 0 ? std::sqrt(later.variance / own.variance) : 1;
    periods_.resize(std::min(next, end));
    periods_[arrival] = {.due = 0,
                         .covers = static_cast<double>(periods_.size() - arrival),
                         .base = later.mean - slope * own.mean,
                         .slope = slope};
    arrival = next;
  }
  paths_.end = periods_.size();
  const std::span<const double> due = inventory.on_order();
  for (std::size_t t = 0; t < std::min(due.size(), paths_.end); ++t) periods_[t].due = due[t];
}

void Projection::project(const Inventory& inventory) {
  // Units that outlast the paths are all alike, which spares a long life most of its cost.
  const std::span<const double> by_life = inventory.by_life();
  const std::size_t slots = std::min(by_life.size(), paths_.end + 1);
  std::vector<double> stock(by_life.begin(), by_life.begin() + static_cast<std::ptrdiff_t>(slots));
  for (const double units : by_life.subspan(slots)) stock.back() += units;
  const bool keeps =
      !inventory.shelf_life() ||
      (slots < by_life.size() && std::accumulate(stock.begin(), stock.end() - 1, 0.0) == 0);
  if (keeps) stock = {stock.back()};

  paths_.terms = {keeps ? 0 : slots, inventory.issue(), inventory.has_backlog()};
  stock_.resize((paths_.rows + 2) * (stock.size() + 1));
  paths_.periods = periods_.data();
  paths_.demand = demand_.data();
  paths_.scratch = stock_.data();
  paths_.projected = stock_.data() + 2 * stock.size();
  kernels::ordering::active().project(paths_, stock.data(), std::max(-inventory.on_hand(), 0.0));
}

}  // namespace nvcore::ordering
