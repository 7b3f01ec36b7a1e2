// What ExpWeights and FixedShare have in common: a Policy over LevelWeights.
#pragma once

#include "nvcore/detail/weights/level_weights.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

template <class Derived>
class WeightedPolicy : public PolicyBase<Derived> {
 public:
  const LevelWeights& weights() const { return weights_; }
  std::vector<double> probabilities() const { return weights_.probabilities(); }
  // The theorem's bound, which holds for this policy only if bound_is_proved().
  double regret_bound() const { return weights_.tuning().regret_bound(); }
  bool bound_is_proved() const { return weights_.tuning().bound_is_proved(); }

  bool has_lanes() const final {
    return weights_.tuning().options().levels.size() <= kMaxLaneLevels;
  }
  std::unique_ptr<Replications> lanes(std::span<const Generator, kLanes> generators) const final {
    return weights_.lanes(generators);
  }

 protected:
  explicit WeightedPolicy(WeightTuning tuning)
      : PolicyBase<Derived>(tuning.costs(), tuning.options().feedback, Units::whole),
        weights_(std::move(tuning)) {}

 private:
  friend PolicyBase<Derived>;

  double choose() final { return weights_.draw(); }
  void learn(const Observation& period) final { weights_.update(period); }
  bool could_choose(double level) const final { return weights_.could_draw(level); }
  void use_generator(const Generator& generator) final { weights_.use_generator(generator); }
  Json save() const final { return weights_.save(); }
  void restore(const Field& state) final { weights_.restore(state); }

  LevelWeights weights_;
};

}  // namespace nvcore
