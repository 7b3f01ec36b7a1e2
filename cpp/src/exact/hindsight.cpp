#include "nvcore/hindsight.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

namespace nvcore {
namespace {

constexpr double kMaxSwitchingSteps = 1e11;
constexpr double kMaxSwitchingCells = 2e8;

void check_demand(std::span<const double> demand) {
  if (demand.empty()) throw std::invalid_argument("demand must not be empty");
  check_quantities("demand", demand, Units::real);
}

std::size_t quantile_rank(std::size_t size, const Costs& costs) {
  const double needed = std::ceil(costs.quantile_threshold() * static_cast<double>(size));
  return std::max<std::size_t>(static_cast<std::size_t>(needed), 1);
}

double total_cost(std::span<const double> demand, const Costs& costs, double level) {
  long double sum = 0;
  for (const double value : demand) sum += costs.of(level, value);
  return static_cast<double>(sum);
}

// Cost is convex in the level, so the best allowed level is next to the best of all.
FixedLevel best_near(double ideal, std::span<const double> demand, const Costs& costs,
                     const std::vector<double>& levels) {
  const auto above = std::min(std::ranges::lower_bound(levels, ideal), levels.end() - 1);
  const double high = *above, low = above == levels.begin() ? high : above[-1];
  const FixedLevel lower{low, total_cost(demand, costs, low)};
  const FixedLevel higher{high, total_cost(demand, costs, high)};
  return higher.cost < lower.cost * (1 - 1e-13) ? higher : lower;
}

// The cheapest way to reach a period with some number of switches: its last level, and the
// period at which that level began.
struct LastRun {
  std::uint32_t level;
  std::uint32_t start;
};

std::vector<double> switching_path(std::span<const double> demand, const Costs& costs,
                                   std::size_t layers, const std::vector<double>& levels,
                                   const Heartbeat& heartbeat) {
  const std::size_t size = levels.size();
  // Layer s allows s switches. Keeping run starts spares a back-pointer per level and period.
  std::vector<double> cost(layers * size, 0), cheapest(layers, 0), today(size);
  std::vector<std::uint32_t> start(layers * size, 0);
  std::vector<LastRun> best(demand.size() * layers);
  for (std::uint32_t t = 0; t < demand.size(); ++t) {
    for (std::size_t i = 0; i < size; ++i) today[i] = costs.of(levels[i], demand[t]);
    for (std::size_t s = layers; s-- > 0;) {
      const double by_switching = s == 0 ? kInfinity : cheapest[s - 1];
      double* const totals = &cost[s * size];
      std::uint32_t winner = 0;
      double least = kInfinity;
      for (std::uint32_t i = 0; i < size; ++i) {
        if (by_switching < totals[i]) start[s * size + i] = t;
        totals[i] = std::min(totals[i], by_switching) + today[i];
        if (totals[i] < least) least = totals[winner = i];
      }
      cheapest[s] = least;
      best[t * layers + s] = {winner, start[s * size + winner]};
    }
    if (t % 16 == 0) heartbeat(16);
  }
  std::vector<double> path(demand.size());
  for (std::size_t end = demand.size(), s = layers - 1; end > 0; --s) {
    const LastRun run = best[(end - 1) * layers + s];
    while (end > run.start) path[--end] = levels[run.level];
  }
  return path;
}

}  // namespace

FixedLevel best_fixed(std::span<const double> demand, const Costs& costs,
                      std::span<const double> levels) {
  check_demand(demand);
  std::vector<double> sorted(demand.begin(), demand.end());
  const auto quantile =
      sorted.begin() + static_cast<std::ptrdiff_t>(quantile_rank(sorted.size(), costs) - 1);
  std::ranges::nth_element(sorted, quantile);
  if (levels.empty()) return {*quantile, total_cost(demand, costs, *quantile)};
  return best_near(*quantile, demand, costs,
                   sorted_levels({levels.begin(), levels.end()}, Units::real));
}

std::vector<double> running_best_cost(std::span<const double> demand, const Costs& costs) {
  // The quantile is the top of `lower`.
  std::priority_queue<double> lower;
  std::priority_queue<double, std::vector<double>, std::greater<>> upper;
  long double lower_sum = 0, upper_sum = 0;
  const auto move_top = [](auto& from, long double& from_sum, auto& to, long double& to_sum) {
    from_sum -= from.top();
    to_sum += from.top();
    to.push(from.top());
    from.pop();
  };
  std::vector<double> best;
  best.reserve(demand.size());
  for (const double value : demand) {
    if (lower.empty() || value <= lower.top()) {
      lower.push(value);
      lower_sum += value;
    } else {
      upper.push(value);
      upper_sum += value;
    }
    const std::size_t rank = quantile_rank(best.size() + 1, costs);
    if (lower.size() > rank) move_top(lower, lower_sum, upper, upper_sum);
    if (lower.size() < rank) move_top(upper, upper_sum, lower, lower_sum);
    const long double level = lower.top();
    best.push_back(static_cast<double>(costs.overage() * (level * lower.size() - lower_sum) +
                                       costs.stockout() * (upper_sum - level * upper.size())));
  }
  return best;
}

LevelSequence best_switching(std::span<const double> demand, const Costs& costs,
                             std::int64_t switches, std::span<const double> levels,
                             const Watcher& watcher) {
  check_demand(demand);
  if (switches < 0) refuse("switches", "at least 0", static_cast<double>(switches));
  std::vector<double> allowed(levels.begin(), levels.end());
  if (allowed.empty()) {
    // Each run's best level is one of its demands.
    allowed.assign(demand.begin(), demand.end());
    std::ranges::sort(allowed);
    allowed.erase(std::unique(allowed.begin(), allowed.end()), allowed.end());
  } else {
    allowed = sorted_levels(std::move(allowed), Units::real);
  }

  LevelSequence result{{}, 0};
  std::int64_t free_switches = 0;
  for (std::size_t t = 0; t < demand.size(); ++t) {
    result.levels.push_back(best_near(demand[t], demand.subspan(t, 1), costs, allowed).level);
    free_switches += t > 0 && result.levels[t] != result.levels[t - 1];
  }
  if (switches == 0) {
    result.levels.assign(demand.size(), best_fixed(demand, costs, levels).level);
  } else if (free_switches > switches) {
    const double layers = static_cast<double>(switches) + 1;
    const auto periods = static_cast<double>(demand.size());
    const auto size = static_cast<double>(allowed.size());
    if (std::max(periods, size) * layers > kMaxSwitchingCells) {
      refuse("(switches + 1) x the larger of periods and levels", "at most 2e8",
             std::max(periods, size) * layers);
    }
    if (periods * layers * size > kMaxSwitchingSteps) {
      refuse("periods x (switches + 1) x levels", "at most 1e11 (pass fewer levels)",
             periods * layers * size);
    }
    run_tasks(1, 1, watcher, [&](std::size_t, const Heartbeat& heartbeat) {
      result.levels =
          switching_path(demand, costs, static_cast<std::size_t>(layers), allowed, heartbeat);
    });
  }
  long double sum = 0;
  for (std::size_t t = 0; t < demand.size(); ++t) sum += costs.of(result.levels[t], demand[t]);
  result.cost = static_cast<double>(sum);
  return result;
}

}  // namespace nvcore
