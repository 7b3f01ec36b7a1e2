// Where the simulator's demand comes from, and the benchmark against which regret is counted.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "nvcore/costs.hpp"

namespace nvcore {

struct PathKey {
  std::uint64_t seed = 0;
  std::uint64_t replication = 0;
  std::uint64_t part = 0;  // tells apart the paths of one replication
};

// One replication's demand. Periods count from 0 and are drawn in order, each once.
class DemandPath {
 public:
  virtual ~DemandPath() = default;
  virtual void draw(std::int64_t first_period, std::span<double> demand) = 0;
  // The regret of holding `stock` through the periods from `first_period` on.
  virtual double regret(std::int64_t first_period, std::span<const double> stock) const = 0;
};

// Immutable, and so shared by threads. It must outlive its paths.
class Demand {
 public:
  virtual ~Demand() = default;
  virtual std::unique_ptr<DemandPath> path(const PathKey& key) const = 0;
  virtual Units units() const = 0;
  // The most periods, and the most replications, that it can supply.
  virtual double max_periods() const { return kInfinity; }
  virtual double max_replications() const { return kInfinity; }
};

using SharedDemand = std::shared_ptr<const Demand>;

// Independent draws of first, first + 1, ... with these probabilities.
SharedDemand discrete_demand(const Costs& costs, std::span<const double> probabilities,
                             double first = 0);

// Independent draws by a quantile function that is linear between the given points. A repeated
// value makes an atom. `probabilities` runs from 0 to 1.
SharedDemand tabulated_demand(const Costs& costs, std::vector<double> probabilities,
                              std::vector<double> values);

// Each piece in turn, for its number of periods.
SharedDemand piecewise_demand(std::vector<SharedDemand> pieces,
                              std::span<const std::int64_t> periods);

// One candidate per replication, drawn with these weights.
SharedDemand mixture_demand(std::vector<SharedDemand> candidates, std::span<const double> weights);

// The first `paths` replications use the first member, the next `paths` the second, and so on.
// Replications are numbered from `first_replication`, for a worker that has only its own members.
SharedDemand panel_demand(std::vector<SharedDemand> members, std::int64_t paths,
                          std::uint64_t first_replication = 0);

// Recorded demand: `rows` rows of equal length, one per replication, or one row for them all.
// Regret up to a period is the cost incurred less that of the best fixed level up to then.
SharedDemand recorded_demand(const Costs& costs, std::vector<double> demand, std::size_t rows,
                             std::uint64_t first_replication = 0);

}  // namespace nvcore
