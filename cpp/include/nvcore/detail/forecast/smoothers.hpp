// The level of demand: exponential smoothers from very slow to very fast, and a blend of them.
#pragma once

#include "nvcore/detail/forecast/blend.hpp"

namespace nvcore::adaptive {

// How far a smoother with this gain moves for an error on a day with this seasonal factor. A
// quiet day says little about the level, and a closed one nothing.
inline double smoothing_step(double gain, double error, double factor) {
  return gain * error / (1 - gain + gain * factor);
}

class Smoothers {
 public:
  static constexpr std::size_t kCount = 8;

  Smoothers();

  double level() const { return blend_.of(levels_); }

  double gain() const { return blend_.of(tuning::kGains); }

  void rescale(double ratio);
  // Moves every smoother to `level`. Their weights stay.
  void restart(double level);
  // Moves every smoother this share of the way to `level`.
  void pull(double level, double share);
  // `least_gain` makes young smoothers plain averages.
  void learn(const Outcome& outcome, double factor, double least_gain);
  // Keeps each within `radius` of the blend, so that the slow ones are of use soon after a shift,
  // and rounds levels below `negligible` to zero.
  void gather(double radius, double negligible);

  Json save() const;
  void restore(const Field& saved);

 private:
  std::array<double, kCount> levels_{};
  double trend_ = 0;  // of the last smoother
  Blend<kCount> blend_;
};

}  // namespace nvcore::adaptive
