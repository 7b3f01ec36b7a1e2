// What a simulation is asked for, and what it returns.
#pragma once

#include <cstdint>
#include <vector>

#include "nvcore/feedback.hpp"
#include "nvcore/inventory.hpp"

namespace nvcore {

struct SimulationSettings {
  // Increasing periods at which cumulative figures are recorded. The last is the horizon.
  std::vector<std::int64_t> checkpoints{};
  std::int64_t replications = 1;
  std::uint64_t seed = 0;
  Leftovers leftovers = Leftovers::perish;
  // Replications are summarised in groups of this size, and a group never spans threads. Runs
  // that start at multiples of it therefore join into the very same result as one long run.
  std::int64_t group_size = 8;
  std::int64_t first_replication = 0;
  std::size_t threads = 0;  // 0: all cores
  // Instead of `leftovers`: each replication starts from a copy of it.
  std::optional<Inventory> inventory{};

  void check() const;
  Inventory opening() const { return inventory ? *inventory : Inventory(leftovers); }
  std::size_t groups() const {
    return static_cast<std::size_t>((replications + group_size - 1) / group_size);
  }
};

using Plan = SimulationSettings;  // its name in the first release

enum Measure : std::size_t {
  kRegret,
  kCost,
  kLearningRegret,  // of the policy's levels, as if nothing had carried over
  kShortage,        // units lost or backordered
  kOrdered,
  kExpired,
  kMeasures
};

struct Summary {
  explicit Summary(const SimulationSettings& settings);

  // Adds the cumulative figures of the replication that is number `rank` in its group. Ranks
  // come in order.
  void record(std::size_t group, std::int64_t rank, std::size_t checkpoint,
              const double (&figures)[kMeasures]) {
    const double share = 1 / static_cast<double>(rank + 1);
    std::size_t cell = (group * checkpoints + checkpoint) * kMeasures;
    for (const double figure : figures) {
      const double step = figure - mean[cell];
      mean[cell] += step * share;
      squared_deviations[cell] += step * (figure - mean[cell]);
      ++cell;
    }
    final_regret[group * group_size + static_cast<std::size_t>(rank)] = figures[kRegret];
  }

  std::size_t checkpoints;
  std::size_t group_size;
  // Indexed [group][checkpoint][measure], row-major.
  std::vector<double> mean;
  std::vector<double> squared_deviations;
  std::vector<double> final_regret;  // one per replication
};

}  // namespace nvcore
