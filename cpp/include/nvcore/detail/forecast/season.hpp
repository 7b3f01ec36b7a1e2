// Seasonal factors: a blend of no pattern, a lasting pattern and a recent one.
#pragma once

#include <utility>
#include <vector>

#include "nvcore/detail/forecast/smoothers.hpp"

namespace nvcore::adaptive {

class Season {
 public:
  explicit Season(std::size_t length);

  // `flat_demand` is a quantity of demand that is taken to have shown no pattern.
  double factor(std::size_t position, double flat_demand) const {
    return slots_.empty() ? 1 : blend_.of(factors(position, flat_demand));
  }

  void restart(double level) { reference_ = level; }
  void rescale(double ratio) { reference_ *= ratio; }

  // A surprise that repeats the one a cycle before is no outlier. Returns `demand` within
  // `least` and `most`, or as far beyond them as it was last time.
  double unless_outlier(std::size_t position, double demand, double mean, double least,
                        double most) {
    const double again = mean + std::exchange(last_errors_[position], demand - mean);
    return between(demand, std::min(least, again), std::max(most, again));
  }

  // These need a season. `level` is the mean that a factor of 1 would have given.
  void reweigh(std::size_t position, double flat_demand, double level, const Outcome& outcome) {
    auto forecasts = factors(position, flat_demand);
    for (double& forecast : forecasts) forecast *= level;
    blend_.learn(forecasts, outcome, tuning::kPatternPrior, tuning::kPatternShare,
                 tuning::kPatternRate);
  }
  struct Update {
    std::size_t position;
    double multiplier;
    double factor;  // the multiplier included
    double demand;
    double information;  // 1 for a demand seen in full, less for a sell-out
    double least_gain;
  };
  void learn(const Update& update, double flat_demand) {
    const auto& [position, multiplier, factor, demand, information, least_gain] = update;
    // Sums that only decay would become subnormal, and slow.
    const auto unless_negligible = [&](double sum) { return sum < 1e-9 * flat_demand ? 0 : sum; };
    // A sell-out brings its whole error but only part of a day's weight, as in a Newton step.
    const double brought = std::max(0.0, demand - (1 - information) * reference_ * factor);
    for (std::size_t i = 0; i < kPatterns; ++i) {
      Sums& sums = slots_[position][i];
      const double kept = 1 - tuning::kPatternForgetting[i] * information;
      sums.demand = unless_negligible(kept * sums.demand + brought);
      sums.level = unless_negligible(kept * sums.level + information * reference_ * multiplier);
    }
    const double gain = std::max(least_gain, reference_gain_);
    reference_ =
        unless_negligible(reference_ + smoothing_step(gain, demand - reference_ * factor, factor));
    if (++updates_ == slots_.size()) normalise();
  }

  void prefetch(std::size_t position) const {
    if (slots_.empty()) return;
    __builtin_prefetch(&slots_[position]);
    __builtin_prefetch(&slots_[position + 1 < slots_.size() ? position + 1 : 0]);
    __builtin_prefetch(&last_errors_[position]);
  }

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

  std::array<double, kPatterns + 1> factors(std::size_t position, double flat_demand) const {
    const auto ratio = [&](Sums sums) {
      return (sums.demand + flat_demand) / (sums.level + flat_demand);
    };
    return {1, ratio(slots_[position][0]), ratio(slots_[position][1])};
  }
  void normalise();

  std::vector<Slot> slots_;  // empty without a season
  std::vector<double> last_errors_;
  // The level over about one cycle. A faster one would follow the pattern and hide it.
  double reference_ = 0;
  double reference_gain_;
  std::size_t updates_ = 0;  // since the last normalisation
  Blend<kPatterns + 1> blend_;
};

}  // namespace nvcore::adaptive
