// StochasticGradient and UpAndDown, a replication per lane. Each follows its policy's header.
#pragma once

#include "kernels/lanes.hpp"

namespace nvcore::kernels {
namespace {

// `choose` gives the levels from the positions. `move` gives the distance to move, from the
// quantity that demand is compared with.
template <bool kRounds = false, class Choose, class Move>
NVCORE_INLINE void play_walk(WalkLanes& walk, const PeriodBlock& block, Units units, Choose choose,
                             Move move) {
  const double* steps = walk.steps;
  const Vector top = splat(walk.top);
  const bool with_stock = walk.compares_with_stock;
  for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
    VectorGenerator generator(walk.generators, lane);
    Vector position = load(walk.position.lane + lane);
    play_lanes(
        block, lane, walk.visible, units,
        [&]() NVCORE_INLINE_LAMBDA { return choose(position, generator); },
        [&](std::size_t t, const Observations& period) NVCORE_INLINE_LAMBDA {
          Vector lower = kRounds ? round_down(position) : position;
          if (with_stock) lower = period.stock - (period.level - lower);
          const Vector moved = position + move(lower, generator, steps[t], period);
          position = min(max(moved, Vector{}), top);
        });
    store(walk.position.lane + lane, position);
  }
}

constexpr auto kStay = [](Vector position, VectorGenerator&) { return position; };

void play_rounded_gradient(WalkLanes& walk, const PeriodBlock& block) {
  const double holding = walk.holding, stockout = walk.stockout;
  play_walk<true>(
      walk, block, Units::whole,
      [](Vector position, VectorGenerator& generator) {
        const Vector lower = round_down(position);
        return generator.uniform() < position - lower ? lower + 1 : lower;
      },
      [=](Vector lower, VectorGenerator&, double step, const Observations& period) {
        return period.seen < min(lower + 1, period.censoring_point) ? splat(-holding * step)
                                                                    : splat(stockout * step);
      });
}

void play_continuous_gradient(WalkLanes& walk, const PeriodBlock& block) {
  const double holding = walk.holding, stockout = walk.stockout;
  play_walk(walk, block, Units::real, kStay,
            [=](Vector compared, VectorGenerator&, double step, const Observations& period) {
              const Vector up = splat(stockout * step);
              const Vector if_exact = period.seen <= compared ? splat(-holding * step) : up;
              return period.censored ? up : if_exact;
            });
}

void play_up_and_down(WalkLanes& walk, const PeriodBlock& block) {
  const Vector down = splat(-walk.holding), up = splat(walk.stockout);
  const Vector level = splat((walk.stockout - walk.holding) / 2);
  play_walk(
      walk, block, Units::whole, kStay,
      [=](Vector compared, VectorGenerator& generator, double step, const Observations& period) {
        const Vector seen = period.seen;
        const Vector chance = (seen < compared ? down : (seen > compared ? up : level)) * step;
        const Vector uniform = generator.uniform();
        return uniform < chance ? splat(1) : (uniform < -chance ? splat(-1) : Vector{});
      });
}

}  // namespace
}  // namespace nvcore::kernels
