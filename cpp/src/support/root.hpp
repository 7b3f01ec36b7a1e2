// Searches inside a bracket.
#pragma once

#include <algorithm>
#include <cmath>

namespace nvcore {

struct Tangent {
  double value;
  double slope;
};

// The least x in [low, high], both not negative, at which a rising function reaches zero. Steps
// that leave the bracket or fail to shrink give way to bisection, so it always ends.
template <class Function>
double find_root(Function tangent_at, double low, double high, double start) {
  const double tolerance = 1e-10;  // the step that is then taken squares this
  double x = start >= low && start <= high ? start : low + (high - low) / 2;
  double last_step = high - low, step_before = last_step;
  for (int round = 0; round < 300; ++round) {
    const auto [value, slope] = tangent_at(x);
    (value < 0 ? low : high) = x;
    double next = x - value / slope;
    const bool usable = std::isfinite(slope);
    if (usable && std::abs(next - x) <= tolerance * x) return std::clamp(next, low, high);
    if (high - low <= 4e-16 * high) break;
    if (!(usable && next >= low && next <= high) || std::abs(next - x) > step_before / 2) {
      next = low > 0 && high > 4 * low ? std::sqrt(low) * std::sqrt(high) : low + (high - low) / 2;
    }
    step_before = last_step;
    last_step = std::abs(next - x);
    x = next;
  }
  return high;
}

// The least whole number in [low, high] that is enough, or else `high`. Strides double outwards
// from `start`, so a good guess costs two calls.
template <class Predicate>
double first_whole(Predicate is_enough, double low, double high, double start) {
  double x = start;
  for (double stride = 1; low < high; stride *= 2) {
    x = std::clamp(x, low, high - 1);
    const bool enough = is_enough(x);
    (enough ? high : low) = enough ? x : x + 1;
    const double half = std::ceil((high - low) / 2);
    x += enough ? -std::min(stride, half) : std::min(stride, half);
  }
  return high;
}

}  // namespace nvcore
