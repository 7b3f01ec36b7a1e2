// Many replications of a policy against a demand.
#pragma once

#include <functional>
#include <memory>

#include "nvcore/demand.hpp"
#include "nvcore/detail/parallel.hpp"
#include "nvcore/policy.hpp"
#include "nvcore/summary.hpp"

namespace nvcore {

// Whatever places the orders: a Policy, or something outside the core.
struct Player {
  Costs costs;
  Units units;
  std::size_t width;  // replications per cohort: 1 or kLanes
  // Starts a cohort. Only the first `width` generators matter.
  std::function<std::unique_ptr<Cohort>(std::span<const Generator, kLanes>)> start;
};

// Checks the plan, and that the demand covers it in quantities that the player can take.
void check_supply(const Demand& demand, const Plan& plan, Units units);

// The watcher's unit of work is one period of one replication.
Summary simulate(const Player& player, const Demand& demand, const Plan& plan,
                 const Watcher& watcher = {});

// Each replication starts from a copy of `policy` with a generator of its own. Vector lanes are
// used where the policy has them and a group is large enough to fill them.
Summary simulate(const Policy& policy, const Demand& demand, const Plan& plan,
                 const Watcher& watcher = {});

}  // namespace nvcore
