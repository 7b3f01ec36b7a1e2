// The exponential-weights formulas. The kernel for one policy and the kernel for lanes do the same
// operations in the same order: at a steep learning rate, one bit of difference soon changes a
// draw.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/vector.hpp"

namespace nvcore::kernels {
namespace {

// What selling this many units saves.
template <class T>
NVCORE_INLINE T worth(const WeightRule& rule, T units) {
  return (rule.holding + rule.stockout) * units;
}

// With `base` = holding * level + stockout * demand this is the level's cost. With the cost range
// in place of the second term, it is the numerator of the censored estimator, equation (5).
NVCORE_INLINE Vector shifted_cost(Vector base, Vector level_worth, Vector seen_worth) {
  return base - min(level_worth, seen_worth);
}

NVCORE_INLINE Vector decayed(const WeightRule& rule, Vector weight, Vector loss) {
  return times_exp_minus(weight, rule.eta * loss);
}

// The chance of drawing a level or a higher one. Weights are summed from the top, since a tail can
// be too small to survive 1 - cdf: `within` its column, and in `later` columns.
NVCORE_INLINE Vector tail_chance(Vector within, Vector later, Vector scale, Vector uniform_part) {
  return (within + later) * scale + uniform_part;
}

}  // namespace
}  // namespace nvcore::kernels
