// Weights for a few rival forecasts, moved towards those that have been right lately.
#pragma once

#include <algorithm>
#include <array>

#include "nvcore/detail/forecast/tuning.hpp"
#include "nvcore/detail/lanewise.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

// Unrolled first, a short loop would no longer be vectorised.
#define NVCORE_VECTOR_LOOP _Pragma("GCC unroll 1")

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
template <class Real>
struct Outcome {
  Real forecast;
  Real spread;
  Real demand;
};

template <class Real, std::size_t N>
class Blend {
 public:
  using Values = std::array<Real, N>;
  using Prior = std::array<double, N>;

  void start(const Prior& prior) { weights_ = prior; }

  template <class Value>
  NVCORE_INLINE Real of(const std::array<Value, N>& values) const {
    Values terms;
    for (std::size_t i = 0; i < N; ++i) terms[i] = weights_[i] * values[i];
    return sum(terms);
  }

  // Rewards each rival for leaning from the blend towards the demand. A `share` of the weight
  // returns to the prior every period, so a rival that has been wrong for years can come back.
  NVCORE_INLINE void learn(const Values& forecasts, const Outcome<Real>& outcome,
                           const Prior& prior, double share, double rate) {
    const Real per_spread = 1 / outcome.spread;
    const Real error = (outcome.demand - outcome.forecast) * per_spread;
    NVCORE_VECTOR_LOOP
    for (std::size_t i = 0; i < N; ++i) {
      const Real lean = (forecasts[i] - outcome.forecast) * per_spread;
      // Squared error would charge lean / 2. Half of that keeps rivals that err on opposite sides.
      weights_[i] *= between(1 + rate * lean * (error - lean / 4), tuning::kLeastReweighting,
                             tuning::kMostReweighting);
    }
    const Real kept = (1 - share) / sum(weights_);
    for (std::size_t i = 0; i < N; ++i) weights_[i] = kept * weights_[i] + share * prior[i];
  }

  void favour_first(double share) {
    for (Real& weight : weights_) weight *= 1 - share;
    weights_[0] += share;
  }

  Json save() const { return save_array(weights_); }
  void restore(const Field& saved) {
    weights_ = restore_array<N>(saved, 0, 1);
    saved.require(absolute(sum(weights_) - 1) < 1e-9, "weights that sum to 1");
  }

 private:
  // By halves, which vectors of any width add in the same order.
  template <std::size_t M>
  NVCORE_INLINE static Real sum(const std::array<Real, M>& terms) {
    if constexpr (M % 2 == 1) {
      Real total = terms[0];
      for (std::size_t i = 1; i < M; ++i) total += terms[i];
      return total;
    } else {
      std::array<Real, M / 2> pairs;
      for (std::size_t i = 0; i < M / 2; ++i) pairs[i] = terms[i] + terms[i + M / 2];
      return sum(pairs);
    }
  }

  Values weights_;
};

}  // namespace nvcore::adaptive
