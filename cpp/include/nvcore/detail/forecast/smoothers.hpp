// The level of demand: exponential smoothers from very slow to very fast, and a blend of them.
#pragma once

#include "nvcore/detail/forecast/blend.hpp"

namespace nvcore::adaptive {

// How far a smoother with this gain moves for an error on a day with this seasonal factor. A
// quiet day says little about the level, and a closed one nothing.
template <class Real>
NVCORE_INLINE Real smoothing_step(const Real& gain, const Real& error, const Real& factor) {
  return error * (gain / (1 - gain + gain * factor));
}

template <class Real>
class Smoothers {
 public:
  static constexpr std::size_t kCount = 8;

  void start() { blend_.start(tuning::kSmootherPrior); }

  NVCORE_INLINE Real level() const { return blend_.of(levels_); }
  NVCORE_INLINE Real gain() const { return blend_.of(tuning::kGains); }

  void favour_slowest(double share) { blend_.favour_first(share); }
  void rescale(double ratio);
  // Moves every smoother to `level`. Their weights stay.
  void restart(double level);
  // Moves every smoother this share of the way to `level`.
  void pull(double level, double share);
  // `least_gain` makes young smoothers plain averages. Each ends within `radius` of the blend, so
  // that the slow ones are of use soon after a shift. Levels below `negligible` become zero.
  NVCORE_INLINE void learn(const Outcome<Real>& outcome, const Real& factor, const Real& least_gain,
                           const Real& radius, const Real& negligible) {
    using namespace tuning;
    const Real centre = level();
    std::array<Real, kCount> forecasts, steps;
    NVCORE_VECTOR_LOOP
    for (std::size_t i = 0; i < kCount; ++i) {
      forecasts[i] = levels_[i] * factor;
      steps[i] =
          smoothing_step(greater(least_gain, kGains[i]), outcome.demand - forecasts[i], factor);
    }
    blend_.learn(forecasts, outcome, kSmootherPrior, kSmootherShare, kSmootherRate);

    static constexpr std::array<double, kCount> kHasTrend{0, 0, 0, 0, 0, 0, 0, 1};
    Real trend = trend_;
    NVCORE_VECTOR_LOOP
    for (std::size_t i = 0; i < kCount; ++i) {
      const Real near =
          between(levels_[i] + kHasTrend[i] * trend + steps[i], centre - radius, centre + radius);
      levels_[i] = where(near < negligible, 0, near);
    }
    // The first steps find the level, and are no sign of a trend.
    trend =
        where(least_gain < kGains.back(), kTrendDamping * trend + kTrendGain * steps.back(), trend);
    trend_ = where(absolute(trend) < negligible, 0, trend);
  }

  Json save() const;
  void restore(const Field& saved);

 private:
  std::array<Real, kCount> levels_;
  Blend<Real, kCount> blend_;
  Real trend_;  // of the last smoother
};

}  // namespace nvcore::adaptive
