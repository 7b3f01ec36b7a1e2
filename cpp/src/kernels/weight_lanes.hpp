// Exponential weights, a replication per lane. Weights are summed in the columns of WeightTable.
#pragma once

#include "kernels/lanes.hpp"
#include "kernels/weight_update.hpp"

namespace nvcore::kernels {
namespace {

template <bool kFullInformation, bool kShares>
class WeightStepper {
 public:
  WeightStepper(const WeightLanes& lanes, const WeightRule& rule, std::size_t lane)
      : lanes_(lanes), rule_(rule), lane_(lane), rows_((rule.size + kLanes - 1) / kLanes) {
    for (std::size_t i = 0; i < rows_ * kLanes + 2; ++i) {
      const bool real = i < rule.size;
      level_[i] = lanes.levels[real ? i : rule.size - 1];
      base_[i] = rule.holding * level_[i] + (kFullInformation ? 0 : rule.cost_range);
      worth_[i] = worth(rule, level_[i]);
      uniform_part_[i] = real ? static_cast<double>(rule.size - i) * rule.gamma_each : 0;
      weight_[i] = real ? load(lanes.weight[i].lane + lane) : Vector{};
      loss_[i] = real ? load(lanes.loss[i].lane + lane) : Vector{};
      tail_[i] = splat(1);
    }
    sum_columns();
  }

  void write_back() const {
    for (std::size_t i = 0; i < rule_.size; ++i) {
      store(lanes_.weight[i].lane + lane_, weight_[i]);
      store(lanes_.loss[i].lane + lane_, loss_[i]);
    }
  }

  NVCORE_INLINE Vector draw(Vector uniform) {
    const Vector scale = (1 - rule_.gamma) / from_column_[0];
    Vector drawn = splat(level_[0]);
    // Tails fall as levels rise, so a column whose last level no lane reaches is the last needed.
    std::size_t i = 0;
    for (std::size_t column = 0; column < kLanes; ++column) {
      const Vector later = from_column_[column + 1];
      Vector tail{};
      for (const std::size_t end = i + rows_; i < end; ++i) {
        tail_[i] = tail = tail_chance(within_[i], later, scale, splat(uniform_part_[i]));
        drawn = tail > uniform ? splat(level_[i]) : drawn;
      }
      if (!any_above(tail, uniform)) break;
    }
    reached_ = i < rule_.size ? i : rule_.size;
    return drawn_ = drawn;
  }

  NVCORE_INLINE void learn(Vector seen) {
    const WeightRule rule = rule_;
    const Vector share = rule.alpha_each * from_column_[0], drawn = drawn_;
    seen = min(seen, splat(level_[rule.size - 1]));
    const Vector seen_worth = worth(rule, seen);
    const auto loss_at = [&](std::size_t i) NVCORE_INLINE_LAMBDA {
      const Vector base = kFullInformation ? base_[i] + rule.stockout * seen : splat(base_[i]);
      const Vector cost = shifted_cost(base, splat(worth_[i]), seen_worth);
      if (kFullInformation) return cost;
      return level_[i] <= drawn ? cost / tail_[i] : Vector{};
    };
    const std::size_t touched = kFullInformation ? rule.size : reached_;
    Vector coming = loss_at(0), after = loss_at(1);
    for (std::size_t i = 0; i < touched; ++i) {
      // Divisions are started two levels early, to overlap with the exponentials.
      const Vector loss = coming;
      coming = after;
      after = loss_at(i + 2);
      const Vector weight = decayed(rule, weight_[i], loss);
      weight_[i] = max(kShares ? weight + share : weight, splat(kWeightFloor));
      if (!kShares) loss_[i] += loss;
    }
    for (std::size_t i = touched; kShares && i < rule.size; ++i) weight_[i] += share;
    sum_columns();
    const Vector total = from_column_[0];
    if (any_above(splat(kLeastTotal), total) || any_above(total, splat(kMostTotal))) [[unlikely]]
      rescale();
  }

 private:
  NVCORE_INLINE void sum_columns() {
    Vector sums[kLanes];
    const std::size_t rows = rows_;
#pragma GCC unroll 8
    for (std::size_t column = 0; column < kLanes; ++column) {
      const std::size_t top = column * rows + rows - 1;
      within_[top] = sums[column] = weight_[top];
    }
#pragma GCC unroll 1
    for (std::size_t above = rows - 1; above > 0; --above) {
      const std::size_t row = above - 1;
#pragma GCC unroll 8
      for (std::size_t column = 0; column < kLanes; ++column) {
        within_[column * rows + row] = sums[column] += weight_[column * rows + row];
      }
    }
#pragma GCC unroll 3
    for (std::size_t by = 1; by < kLanes; by *= 2) {
#pragma GCC unroll 8
      for (std::size_t column = 0; column + by < kLanes; ++column)
        sums[column] += sums[column + by];
    }
#pragma GCC unroll 8
    for (std::size_t column = 0; column < kLanes; ++column) from_column_[column] = sums[column];
  }

  [[gnu::noinline]] void rescale() {
    write_back();
    for (std::size_t i = 0; i < kWidth; ++i) {
      const double total = from_column_[0][i];
      if (total < kLeastTotal || total > kMostTotal) lanes_.rescale(lanes_.owner, lane_ + i);
    }
    for (std::size_t i = 0; i < rule_.size; ++i) {
      weight_[i] = load(lanes_.weight[i].lane + lane_);
      loss_[i] = load(lanes_.loss[i].lane + lane_);
    }
    sum_columns();
  }

  // Two more than the levels, for the divisions that are started early.
  static constexpr std::size_t kRoom = kMaxLaneLevels + 2;

  const WeightLanes& lanes_;
  const WeightRule rule_;
  const std::size_t lane_;
  const std::size_t rows_;
  std::size_t reached_ = 0;  // no lane drew this level or a higher one
  Vector drawn_{};
  Vector from_column_[kLanes + 1] = {};  // the weight in each column and the later ones
  Vector weight_[kRoom];
  Vector loss_[kRoom];
  Vector within_[kRoom];
  Vector tail_[kRoom];
  double level_[kRoom];
  double base_[kRoom];
  double worth_[kRoom];
  double uniform_part_[kRoom];
};

template <bool kFullInformation, bool kShares>
void play_weights_as(const WeightLanes& lanes, const WeightRule& rule, const PeriodBlock& block) {
  for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
    VectorGenerator generator(*lanes.generators, lane);
    WeightStepper<kFullInformation, kShares> stepper(lanes, rule, lane);
    play_lanes(
        block, lane, lanes.visible, Units::whole,
        [&]() NVCORE_INLINE_LAMBDA { return stepper.draw(generator.uniform()); },
        [&](std::size_t, const Observations& period)
            NVCORE_INLINE_LAMBDA { stepper.learn(period.seen); });
    stepper.write_back();
  }
}

void play_weights(const WeightLanes& lanes, const WeightRule& rule, const PeriodBlock& block) {
  const bool full = lanes.visible == kInfinity || block.leftovers == Leftovers::backlog;
  if (rule.alpha_each > 0) {
    (full ? play_weights_as<true, true> : play_weights_as<false, true>)(lanes, rule, block);
  } else {
    (full ? play_weights_as<true, false> : play_weights_as<false, false>)(lanes, rule, block);
  }
}

}  // namespace
}  // namespace nvcore::kernels
