// The level of demand: exponential smoothers from very slow to very fast, and a blend of them.
#pragma once

#include "nvcore/detail/forecast/blend.hpp"

namespace nvcore::adaptive {

// How far a smoother with this gain moves for an error on a day with this seasonal factor. A
// quiet day says little about the level, and a closed one nothing.
inline double smoothing_step(double gain, double error, double factor) {
  return error * (gain / (1 - gain + gain * factor));
}

class Smoothers {
 public:
  static constexpr std::size_t kCount = 8;

  Smoothers();

  double level() const { return blend_.of(levels_); }

  double gain() const { return blend_.of(tuning::kGains); }

  void favour_slowest(double share) { blend_.favour_first(share); }
  void rescale(double ratio);
  // Moves every smoother to `level`. Their weights stay.
  void restart(double level);
  // Moves every smoother this share of the way to `level`.
  void pull(double level, double share);
  // `least_gain` makes young smoothers plain averages. Each ends within `radius` of the blend, so
  // that the slow ones are of use soon after a shift. Levels below `negligible` become zero.
  void learn(const Outcome& outcome, double factor, double least_gain, double radius,
             double negligible) {
    using namespace tuning;
    const double centre = level();
    std::array<double, kCount> forecasts, steps;
    NVCORE_VECTOR_LOOP
    for (std::size_t i = 0; i < kCount; ++i) {
      forecasts[i] = levels_[i] * factor;
      const double gain = kGains[i] > least_gain ? kGains[i] : least_gain;
      steps[i] = smoothing_step(gain, outcome.demand - forecasts[i], factor);
    }
    blend_.learn(forecasts, outcome, kSmootherPrior, kSmootherShare, kSmootherRate);

    static constexpr std::array<double, kCount> kHasTrend{0, 0, 0, 0, 0, 0, 0, 1};
    const double trend = trend_;
    NVCORE_VECTOR_LOOP
    for (std::size_t i = 0; i < kCount; ++i) {
      const double near =
          between(levels_[i] + kHasTrend[i] * trend + steps[i], centre - radius, centre + radius);
      levels_[i] = near < negligible ? 0 : near;
    }
    // The first steps find the level, and are no sign of a trend.
    if (least_gain < kGains.back()) trend_ = kTrendDamping * trend_ + kTrendGain * steps.back();
    if (std::abs(trend_) < negligible) trend_ = 0;
  }

  Json save() const;
  void restore(const Field& saved);

 private:
  std::array<double, kCount> levels_{};
  double trend_ = 0;  // of the last smoother
  Blend<kCount> blend_;
};

}  // namespace nvcore::adaptive
