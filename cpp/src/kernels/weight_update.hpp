// The exponential-weights formulas, shared by the kernel for one policy and the kernel for lanes.
#pragma once

#include "kernels.hpp"
#include "vector.hpp"

namespace nvcore::kernels {
namespace {

// The part of a level's cost that sales reveal. Adding stockout * demand gives the true cost, and
// adding the cost range gives the numerator of the censored estimator, equation (5).
NVCORE_INLINE Vector visible_cost(const WeightRule& rule, Vector level, Vector seen) {
  return rule.holding * level - (rule.holding + rule.stockout) * min(level, seen);
}

NVCORE_INLINE Vector decayed(const WeightRule& rule, Vector weight, Vector loss) {
  return weight * exp_minus(rule.eta * loss);
}

}  // namespace
}  // namespace nvcore::kernels
