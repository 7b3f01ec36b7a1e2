// Exponential weights, a replication per lane.
#pragma once

#include "lanes.hpp"
#include "weight_update.hpp"

namespace nvcore::kernels {
namespace {

template <bool kFullInformation, bool kShares>
class WeightStepper {
 public:
  WeightStepper(const WeightLanes& lanes, const WeightRule& rule, std::size_t lane)
      : lanes_(lanes), rule_(rule), lane_(lane) {
    sum_from_top();
  }

  NVCORE_INLINE Vector draw(Vector uniform) {
    scale_ = (1 - rule_.gamma) / total_;
    drawn_ = splat(lanes_.levels[0]);
    // Tails fall as levels rise, so the first level that no lane reaches ends the search.
    const double each = rule_.gamma / static_cast<double>(rule_.size);
    store(scratch(0), splat(1));
    for (reached_ = 1; reached_ < rule_.size; ++reached_) {
      const double even = each * static_cast<double>(static_cast<int>(rule_.size - reached_));
      const Vector tail = load(scratch(reached_)) * scale_ + even;
      if (!any_above(tail, uniform)) break;
      store(scratch(reached_), tail);
      drawn_ = tail > uniform ? splat(lanes_.levels[reached_]) : drawn_;
    }
    return drawn_;
  }

  NVCORE_INLINE void learn(Vector seen) {
    const Vector share = rule_.alpha / static_cast<double>(rule_.size) * total_;
    const std::size_t touched = kFullInformation ? rule_.size : reached_;
    seen = min(seen, splat(lanes_.levels[rule_.size - 1]));
    Vector sum{};
    for (std::size_t i = rule_.size; i-- > touched;) {
      Vector kept = load(weight(i));
      if (kShares) store(weight(i), kept += share);
      store(scratch(i), sum += kept);
    }
    for (std::size_t i = touched; i-- > 0;) {
      const Vector level = splat(lanes_.levels[i]);
      const Vector cost = visible_cost(rule_, level, seen);
      const Vector estimate = (cost + rule_.cost_range) / load(scratch(i));
      const Vector loss =
          kFullInformation ? cost + rule_.stockout * seen : (level <= drawn_ ? estimate : Vector{});
      Vector next = decayed(rule_, load(weight(i)), loss);
      if (kShares) {
        next += share;
      } else {
        store(lanes_.loss[i].lane + lane_, load(lanes_.loss[i].lane + lane_) + loss);
      }
      next = max(next, splat(kWeightFloor));
      store(weight(i), next);
      store(scratch(i), sum += next);
    }
    total_ = sum;
    if (any_above(splat(kLeastTotal), sum) || any_above(sum, splat(kMostTotal))) [[unlikely]] {
      for (std::size_t i = 0; i < kWidth; ++i) {
        if (sum[i] < kLeastTotal || sum[i] > kMostTotal) lanes_.rescale(lanes_.owner, lane_ + i);
      }
      sum_from_top();
    }
  }

 private:
  NVCORE_INLINE double* weight(std::size_t i) const { return lanes_.weight[i].lane + lane_; }
  // The weight from a level up after learn(), and its tail probability after draw().
  NVCORE_INLINE double* scratch(std::size_t i) const { return lanes_.scratch[i].lane; }

  NVCORE_INLINE void sum_from_top() {
    total_ = Vector{};
    for (std::size_t i = rule_.size; i-- > 0;) store(scratch(i), total_ += load(weight(i)));
  }

  const WeightLanes lanes_;
  const WeightRule rule_;
  const std::size_t lane_;
  std::size_t reached_ = 0;  // how many levels some lane's draw reached
  Vector total_{};
  Vector scale_{};
  Vector drawn_{};
};

template <bool kFullInformation, bool kShares>
void play_weights_as(const WeightLanes& lanes, const WeightRule& rule, const Stretch& block) {
  for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
    VectorGenerator generator(*lanes.generators, lane);
    WeightStepper<kFullInformation, kShares> stepper(lanes, rule, lane);
    play_lanes(
        block, lane, lanes.visible,
        [&]() __attribute__((always_inline)) { return stepper.draw(generator.uniform()); },
        [&](std::size_t, Vector seen, Vector)
            __attribute__((always_inline)) { stepper.learn(seen); });
  }
}

void play_weights(const WeightLanes& lanes, const WeightRule& rule, const Stretch& block) {
  const bool full = lanes.visible == __builtin_inf() || block.leftovers == Leftovers::backlog;
  if (rule.alpha > 0) {
    (full ? play_weights_as<true, true> : play_weights_as<false, true>)(lanes, rule, block);
  } else {
    (full ? play_weights_as<true, false> : play_weights_as<false, false>)(lanes, rule, block);
  }
}

}  // namespace
}  // namespace nvcore::kernels
