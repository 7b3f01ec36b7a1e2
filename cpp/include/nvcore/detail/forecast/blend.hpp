// Weights for a few rival forecasts, moved towards those that have been right lately.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "nvcore/detail/forecast/tuning.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

// Unrolled first, a short loop would no longer be vectorised.
#define NVCORE_VECTOR_LOOP _Pragma("GCC unroll 1")

// std::clamp, in the form that compiles to two vector instructions.
inline double between(double value, double low, double high) {
  const double raised = value > low ? value : low;
  return raised < high ? raised : high;
}

template <std::size_t N>
std::array<double, N> restore_array(const Field& saved, double low, double high) {
  std::array<double, N> values;
  std::ranges::copy(saved.numbers(N, low, high), values.begin());
  return values;
}

template <std::size_t N>
Json save_array(const std::array<double, N>& values) {
  return std::vector<double>(values.begin(), values.end());
}

// What the blended forecast said, its typical error, and what came.
struct Outcome {
  double forecast;
  double spread;
  double demand;
};

template <std::size_t N>
class Blend {
 public:
  using Values = std::array<double, N>;

  explicit Blend(const Values& prior) : weights_(prior) {}

  double of(const Values& values) const {
    Values terms;
    for (std::size_t i = 0; i < N; ++i) terms[i] = weights_[i] * values[i];
    return sum(terms);
  }

  // Rewards each rival for leaning from the blend towards the demand. A `share` of the weight
  // returns to the prior every period, so a rival that has been wrong for years can come back.
  void learn(const Values& forecasts, const Outcome& outcome, const Values& prior, double share,
             double rate) {
    const double per_spread = 1 / outcome.spread;
    const double error = (outcome.demand - outcome.forecast) * per_spread;
    NVCORE_VECTOR_LOOP
    for (std::size_t i = 0; i < N; ++i) {
      const double lean = (forecasts[i] - outcome.forecast) * per_spread;
      // Squared error would charge lean / 2. Half of that keeps rivals that err on opposite sides.
      weights_[i] *= between(1 + rate * lean * (error - lean / 4), tuning::kLeastReweighting,
                             tuning::kMostReweighting);
    }
    const double kept = (1 - share) / sum(weights_);
    for (std::size_t i = 0; i < N; ++i) weights_[i] = kept * weights_[i] + share * prior[i];
  }

  void favour_first(double share) {
    for (double& weight : weights_) weight *= 1 - share;
    weights_[0] += share;
  }

  Json save() const { return save_array(weights_); }
  void restore(const Field& saved) {
    weights_ = restore_array<N>(saved, 0, 1);
    const double total = sum(weights_);
    saved.require(std::abs(total - 1) < 1e-9, "weights that sum to 1");
  }

 private:
  // By halves, which vectors of any width add in the same order.
  template <std::size_t M>
  static double sum(const std::array<double, M>& terms) {
    if constexpr (M % 2 == 1) {
      double total = terms[0];
      for (std::size_t i = 1; i < M; ++i) total += terms[i];
      return total;
    } else {
      std::array<double, M / 2> pairs;
      for (std::size_t i = 0; i < M / 2; ++i) pairs[i] = terms[i] + terms[i + M / 2];
      return sum(pairs);
    }
  }

  Values weights_;
};

}  // namespace nvcore::adaptive
