// Many replications of a policy against a demand.
#pragma once

#include <functional>
#include <memory>

#include "nvcore/demand.hpp"
#include "nvcore/detail/parallel.hpp"
#include "nvcore/detail/replay.hpp"
#include "nvcore/policy.hpp"
#include "nvcore/summary.hpp"

namespace nvcore {

// The source of each replication's own copy of whatever places the orders.
struct PolicyCopies {
  Costs costs;
  Units units;
  std::size_t width;  // replications that are stepped together: 1 or kLanes
  // Only the first `width` generators matter.
  std::function<std::unique_ptr<Replications>(std::span<const Generator, kLanes>)> start;
};

// Their names in the first release.
using Player = PolicyCopies;
using Cohort = Replications;
using Stretch = PeriodBlock;

// One replication of an agent, from a copy of any inventory.
std::unique_ptr<Replications> replication_of(std::shared_ptr<Agent> agent,
                                             const Inventory& opening);

// Regret is counted against a newsvendor with these costs, who knows the demand's distribution and
// can start each period with any stock. Build the Demand with them. On the papers' inventories no
// more than that is needed; with a lead time or a longer shelf life it is a bound that no policy
// reaches, so even the best one's regret grows in proportion to time.
Costs benchmark_costs(const Costs& costs, const Inventory& inventory);

// Checks the settings, and that the demand covers them in quantities of these units.
void check_supply(const Demand& demand, const SimulationSettings& settings, Units units);

// The watcher's unit of work is one period of one replication.
Summary simulate(const PolicyCopies& copies, const Demand& demand,
                 const SimulationSettings& settings, const Watcher& watcher = {});

// Each replication starts from a copy of `policy` with a generator of its own. Vector lanes are
// used where the policy has them and a group is large enough to fill them.
Summary simulate(const Policy& policy, const Demand& demand, const SimulationSettings& settings,
                 const Watcher& watcher = {});

}  // namespace nvcore
