#include "exact/value_iteration/bounds.hpp"

#include <cmath>
#include <cstdio>

#include "exact/value_iteration/transitions.hpp"
#include "policies/ordering/path_ranks.hpp"

namespace nvcore::exact {
namespace {

constexpr double kMostBytes = 2e9;
constexpr std::int64_t kMostPacks = std::numeric_limits<std::uint16_t>::max();

// About that of the demand in several periods, and above it if demand is skewed.
double quantile_over(const WholeDemand& demand, std::size_t periods, double share) {
  const double count = static_cast<double>(periods);
  double margin = static_cast<double>(demand.quantile(share)) - demand.mean();
  if (periods > 1) {
    margin = std::max(margin, ordering::normal_score(share) * std::sqrt(demand.variance()));
  }
  return std::max(std::round(count * demand.mean() + std::sqrt(count) * margin), 0.0);
}

std::int64_t whole(double units) { return static_cast<std::int64_t>(std::min(units, kMaxWhole)); }

std::string count_text(double count) {
  if (std::isinf(count)) return "more than 1e+308";
  char text[32];
  std::snprintf(text, sizeof text, count < kMaxWhole ? "%.0f" : "%.0e", count);
  std::string digits = text;
  for (std::size_t end = digits.size(); count < kMaxWhole && end > 3;) digits.insert(end -= 3, ",");
  return digits;
}

}  // namespace

// With lost sales, no optimal order exceeds the newsvendor's level for one cycle, and no position
// the level that is best with a backlog (Morton, "Bounds on the Solution of the Lagged Optimal
// Inventory Equation with No Demand Backlogging and Proportional Costs").
Bounds first_bounds(const Inventory& inventory, const WholeDemand& demand, const Costs& rates,
                    std::int64_t lot) {
  if (demand.most() == 0) return {0, 0, 0};
  std::size_t cycle = 1;
  for (std::size_t day = 0; day < inventory.order_cycle(); day += inventory.review_period(day)) {
    cycle = std::max(cycle, inventory.review_period(day));
  }
  const auto life = static_cast<double>(inventory.by_life().size());
  // Waste counts in full for a life of one period, and soon fades.
  const double overage = rates.holding() + rates.waste() / (life * life * life * life);
  const double share = rates.stockout() / (rates.stockout() + overage);
  const auto pack = static_cast<double>(lot);
  const double least = std::max(std::ceil(inventory.min_order() / pack), 1.0) * pack;
  const double position =
      quantile_over(demand, inventory.lead_time() + cycle, share) + least + pack;

  if (!inventory.has_backlog()) {
    const std::size_t sold_in = std::min(cycle, inventory.shelf_life().value_or(cycle));
    const double order = std::max(quantile_over(demand, sold_in, share), least + pack);
    return {whole(std::ceil(order / pack)), whole(position), 0};
  }
  const auto most_over = [&](std::size_t periods) { return quantile_over(demand, periods, 1); };
  if (inventory.shelf_life()) {
    return {whole(std::ceil((position + most_over(cycle)) / pack)), 0,
            whole(most_over(inventory.lead_time() + cycle) + least)};
  }
  const double backlog = most_over(cycle) + least;
  return {whole(std::ceil((position + backlog) / pack)) + 1, whole(position), whole(backlog)};
}

std::optional<Bounds> wider_bounds(const StateSpace& space, std::span<const std::uint16_t> packs) {
  Bounds bounds = space.bounds();
  bool needs_packs = false, needs_room = false;
  Shelf shelf;
  for (std::size_t day = 0; day < space.days(); ++day) {
    const auto states = static_cast<std::size_t>(space.counts(day).states);
    const auto pipelines = static_cast<std::size_t>(space.counts(day).pipelines);
    for (std::size_t state = 0; state < states; ++state) {
      const std::int64_t order = packs[state];
      if (order == 0) continue;
      const std::size_t stock = state / pipelines;
      if (space.terms().life == 0) {
        needs_room |= order + space.packs_in(day, state % pipelines) == space.room(stock);
      }
      if (order < bounds.packs) continue;
      // The deepest backlogs, which are never reached, would take any order that was allowed.
      space.read_shelf(day, space.lead_time() > 0 ? stock : space.first_shelf(day, stock), shelf);
      needs_packs |= shelf.backlog == 0;
    }
    packs = packs.subspan(states);
  }
  if (!needs_packs && !needs_room) return std::nullopt;
  const std::int64_t more_room = needs_room ? std::max(space.lot(), bounds.position / 8) : 0;
  bounds.position += more_room;
  if (needs_packs) bounds.packs += std::max<std::int64_t>(1, bounds.packs / 8);
  if (space.terms().has_backlog && needs_room) bounds.packs += more_room / space.lot() + 1;
  return bounds;
}

void check_size(const StateSpace& space, const WholeDemand& demand) {
  double largest_day = 0, shelves = 0;
  for (std::size_t day = 0; day < space.days(); ++day) {
    largest_day = std::max(largest_day, space.counts(day).states);
    shelves += space.counts(day).shelves;
  }
  const double bytes = 3 * sizeof(double) * (largest_day + shelves) +
                       sizeof(std::uint16_t) * space.states() +
                       sizeof(Outcome) * count_outcomes(space, demand);
  if (bytes <= kMostBytes && space.bounds().packs <= kMostPacks) return;
  throw std::invalid_argument(
      "this problem has " + count_text(space.states()) + " states, with orders of up to " +
      count_text(static_cast<double>(space.bounds().packs)) +
      " packs, and solve takes what fits in " + show(kMostBytes / 1e9) + " GB and " +
      count_text(kMostPacks) +
      " packs: shorten the lead time or the shelf life, count in larger units, or use Lookahead");
}

}  // namespace nvcore::exact
