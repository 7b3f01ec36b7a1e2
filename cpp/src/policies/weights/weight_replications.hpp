// kLanes replications of LevelWeights, and the rules that they share with a single one.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "kernels/lane_generators.hpp"
#include "nvcore/detail/weights/weight_tuning.hpp"

namespace nvcore {

inline kernels::WeightRule weight_rule(const WeightTuning& tuning, const WeightRates& rates) {
  return {tuning.costs().overage(),
          tuning.costs().stockout(),
          tuning.cost_range(),
          rates.eta,
          rates.gamma,
          rates.gamma * tuning.one_over_levels(),
          rates.alpha * tuning.one_over_levels(),
          tuning.options().levels.size()};
}

// Brings the largest weight back to 1. `each_level(visit)` calls visit(weight, loss) per level.
template <class EachLevel>
void rescale_weights(EachLevel each_level, const WeightRates& rates) {
  double heaviest = 0, least_loss = kInfinity;
  each_level([&](double weight, double loss) {
    heaviest = std::max(heaviest, weight);
    least_loss = std::min(least_loss, loss);
  });
  each_level([&](double& weight, double& loss) {
    // Without sharing, the losses recover a level whose weight had sunk to the floor.
    loss -= least_loss;
    weight = rates.alpha > 0 ? weight / heaviest : std::exp(-rates.eta * loss);
    weight = std::max(weight, kernels::kWeightFloor);
  });
}

class WeightReplications final : public Replications {
 public:
  WeightReplications(std::shared_ptr<const WeightTuning> tuning, const std::vector<double>& weights,
                     const std::vector<double>& losses, double updates,
                     std::span<const Generator, kLanes> generators)
      : generators_(side_by_side(generators)),
        tuning_(std::move(tuning)),
        weight_(weights.size()),
        loss_(weights.size()),
        updates_(updates),
        rates_(tuning_->rates(updates)) {
    for (std::size_t i = 0; i < weights.size(); ++i) {
      std::ranges::fill(weight_[i].lane, weights[i]);
      std::ranges::fill(loss_[i].lane, losses[i]);
    }
  }

  void play(const PeriodBlock& block) override {
    const kernels::WeightLanes lanes{
        tuning_->options().levels.data(),
        weight_.data(),
        loss_.data(),
        &generators_,
        tuning_->options().feedback.visible(),
        [](void* self, std::size_t lane) { static_cast<WeightReplications*>(self)->rescale(lane); },
        this};
    for (std::size_t done = 0; done < block.periods;) {
      const auto periods = static_cast<std::size_t>(
          std::min(static_cast<double>(block.periods - done), rates_.until - updates_));
      kernels::active().play_weights(lanes, weight_rule(*tuning_, rates_),
                                     {periods, block.demand + done, block.level + done,
                                      block.stock + done, block.on_hand, block.leftovers});
      done += periods;
      updates_ += static_cast<double>(periods);
      if (updates_ == rates_.until) {
        rates_ = tuning_->rates(updates_);
        for (std::size_t lane = 0; lane < kLanes; ++lane) rescale(lane);
      }
    }
  }

 private:
  void rescale(std::size_t lane) {
    const auto each_level = [&](auto visit) {
      for (std::size_t i = 0; i < weight_.size(); ++i) {
        visit(weight_[i].lane[lane], loss_[i].lane[lane]);
      }
    };
    rescale_weights(each_level, rates_);
  }

  kernels::LaneGenerators generators_;
  std::shared_ptr<const WeightTuning> tuning_;
  std::vector<kernels::LaneValues> weight_;
  std::vector<kernels::LaneValues> loss_;
  double updates_;
  WeightRates rates_;
};

}  // namespace nvcore
