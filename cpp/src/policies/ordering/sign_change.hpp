// The search for the first step of an order that does not pay.
#pragma once

#include <algorithm>
#include <cmath>

namespace nvcore::ordering {

// The first of 0, 1, 2, ... at which `balance`, which rises from -1 to 1, is not negative. `width`
// is about the distance over which it rises by 1. A balance within `tolerance` of 0 ends the
// search.
template <class Balance>
double first_not_negative(Balance balance, double guess, double width, double tolerance) {
  struct Point {
    double at;
    double value;
  };
  Point low{-1, 0}, high{INFINITY, 0};
  for (double at = guess;; width *= 2) {
    const double value = balance(at);
    if (std::abs(value) < tolerance) return value < 0 ? at + 1 : at;
    (value < 0 ? low : high) = {at, value};
    if (high.at - low.at <= 1) return high.at;
    if (low.at < 0 || std::isinf(high.at)) {
      at -= value * width;
    } else {
      // Away from the ends, so that a lopsided interval still shrinks quickly.
      const double share = std::clamp(low.value / (low.value - high.value), 0.15, 0.85);
      at = low.at + share * (high.at - low.at);
    }
    at = std::clamp(std::round(at), low.at + 1, high.at - 1);
  }
}

}  // namespace nvcore::ordering
