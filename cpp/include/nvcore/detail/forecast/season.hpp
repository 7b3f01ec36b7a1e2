// Seasonal factors: a blend of no pattern, a lasting pattern and a recent one.
#pragma once

#include <vector>

#include "nvcore/detail/forecast/blend.hpp"

namespace nvcore::adaptive {

class Season {
 public:
  explicit Season(std::size_t length);

  // `prior_demand` is a quantity of demand that is taken to have shown no pattern.
  double factor(std::size_t position, double prior_demand) const {
    return slots_.empty() ? 1 : blend_.of(factors(position, prior_demand));
  }

  void restart(double level) { reference_ = level; }
  void rescale(double ratio) { reference_ *= ratio; }

  struct Update {
    Outcome outcome;
    double level;
    double factor;  // the multiplier included
    double multiplier;
    double prior_demand;
    double information;  // 1 for a demand seen in full, less for a sell-out
    double least_gain;
  };
  void learn(std::size_t position, const Update& update);

  Json save() const;
  void restore(const Field& saved);

 private:
  // A factor is discounted demand over the discounted level on the same days.
  struct Sums {
    double demand = 0;
    double level = 0;
  };
  static constexpr std::size_t kPatterns = 2;
  using Slot = std::array<Sums, kPatterns>;

  std::array<double, kPatterns + 1> factors(std::size_t position, double prior_demand) const {
    const auto ratio = [&](Sums sums) {
      return (sums.demand + prior_demand) / (sums.level + prior_demand);
    };
    return {1, ratio(slots_[position][0]), ratio(slots_[position][1])};
  }
  void normalise();

  std::vector<Slot> slots_;  // empty without a season
  // The level over about one cycle. A faster one would follow the pattern and hide it.
  double reference_ = 0;
  std::size_t updates_ = 0;  // since the last normalisation
  Blend<kPatterns + 1> blend_;
};

}  // namespace nvcore::adaptive
