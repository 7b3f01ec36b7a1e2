// Many replications of a warehouse policy, against a demand for each retailer.
#pragma once

#include "nvcore/demand.hpp"
#include "nvcore/summary.hpp"
#include "nvcore/warehouse/exp_weights.hpp"

namespace nvcore {

// Each demand must have been built with its retailer's costs. Regret at a checkpoint is against
// the best fixed allocation of the policy's levels up to then, in expected costs for a retailer
// with a distribution and in realised costs for one with recorded demand.
Summary simulate(const WarehouseExpWeights& policy, std::span<const SharedDemand> demands,
                 const SimulationSettings& settings, const Watcher& watcher = {});

}  // namespace nvcore
