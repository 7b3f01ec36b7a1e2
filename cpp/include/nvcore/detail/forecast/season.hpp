// Seasonal factors: a blend of no pattern, a lasting pattern and a recent one.
#pragma once

#include <vector>

#include "nvcore/detail/forecast/smoothers.hpp"

namespace nvcore::adaptive {

inline constexpr std::size_t kPatterns = 2;

// What is known of one position in the season.
template <class Real>
struct Slot {
  // A factor is discounted demand over the discounted level on the same days.
  struct Sums {
    Real demand;
    Real level;
  };
  std::array<Sums, kPatterns> patterns;
  Real last_error;

  // `flat_demand` is a quantity of demand that is taken to have shown no pattern.
  NVCORE_INLINE std::array<Real, kPatterns + 1> factors(const Real& flat_demand) const {
    const auto& [lasting, recent] = patterns;
    return {1, (lasting.demand + flat_demand) / (lasting.level + flat_demand),
            (recent.demand + flat_demand) / (recent.level + flat_demand)};
  }

  // A surprise that repeats the one a cycle before is no outlier. Returns `demand` within
  // `least` and `most`, or as far beyond them as it was last time.
  NVCORE_INLINE Real unless_outlier(const Real& demand, const Real& mean, const Real& least,
                                    const Real& most) {
    const Real again = mean + last_error;
    last_error = demand - mean;
    return between(demand, lesser(least, again), greater(most, again));
  }
};

// What the positions have in common.
template <class Real>
struct Season {
  struct Update {
    Real multiplier;
    Real factor;  // the multiplier included
    Real demand;
    Real information;  // 1 for a demand seen in full, less for a sell-out
    Real least_gain;
  };

  NVCORE_INLINE Real factor(const Slot<Real>& slot, const Real& flat_demand) const {
    return blend.of(slot.factors(flat_demand));
  }

  // `level` is the mean that a factor of 1 would have given.
  NVCORE_INLINE void reweigh(const Slot<Real>& slot, const Real& flat_demand, const Real& level,
                             const Outcome<Real>& outcome) {
    auto forecasts = slot.factors(flat_demand);
    for (Real& forecast : forecasts) forecast *= level;
    blend.learn(forecasts, outcome, tuning::kPatternPrior, tuning::kPatternShare,
                tuning::kPatternRate);
  }

  // Slots::count_update() must follow.
  NVCORE_INLINE void learn(Slot<Real>& slot, const Update& update, const Real& flat_demand) {
    const auto& [multiplier, factor, demand, information, least_gain] = update;
    // Sums that only decay would become subnormal, and slow.
    const auto unless_negligible = [&](const Real& sum) NVCORE_INLINE_LAMBDA {
      return where(sum < 1e-9 * flat_demand, 0, sum);
    };
    // A sell-out brings its whole error but only part of a day's weight, as in a Newton step.
    const Real brought = greater(0.0, demand - (1 - information) * reference * factor);
    for (std::size_t i = 0; i < kPatterns; ++i) {
      auto& sums = slot.patterns[i];
      const Real kept = 1 - tuning::kPatternForgetting[i] * information;
      sums.demand = unless_negligible(kept * sums.demand + brought);
      sums.level = unless_negligible(kept * sums.level + information * reference * multiplier);
    }
    const Real gain = greater(least_gain, reference_gain);
    reference =
        unless_negligible(reference + smoothing_step(gain, demand - reference * factor, factor));
  }

  Blend<Real, kPatterns + 1> blend;
  // The level over about one cycle. A faster one would follow the pattern and hide it.
  Real reference;
  Real reference_gain;
};

// One item's positions. There are none without a season.
class Slots {
 public:
  explicit Slots(std::size_t length) : slots_(length > 1 ? length : 0) {}

  bool empty() const { return slots_.empty(); }
  // Null without a season.
  Slot<double>* at(std::size_t position) { return empty() ? nullptr : &slots_[position]; }
  const Slot<double>* at(std::size_t position) const {
    return empty() ? nullptr : &slots_[position];
  }

  void count_update() {
    if (++updates_ == slots_.size()) normalise();
  }

  void prefetch(std::size_t position) const {
    if (empty()) return;
    __builtin_prefetch(&slots_[position]);
    __builtin_prefetch(&slots_[position + 1 < slots_.size() ? position + 1 : 0].last_error);
  }

  Json save(const Season<double>& season) const;
  void restore(const Field& saved, Season<double>& season);

 private:
  void normalise();

  std::vector<Slot<double>> slots_;
  std::size_t updates_ = 0;  // since the last normalisation
};

}  // namespace nvcore::adaptive
