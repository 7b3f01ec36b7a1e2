// The check shared by policies that start from `initial` and stay within `max_order`.
#pragma once

#include <optional>

#include "nvcore/detail/checks.hpp"

namespace nvcore {

// Returns the highest level allowed.
inline double check_order_range(double initial, std::optional<double> max_order, Units units) {
  check_quantity("initial", initial, units);
  if (!max_order) return kMaxWhole;
  check_positive("max_order", check_quantity("max_order", *max_order, units));
  if (initial > *max_order) {
    refuse("initial", "at most max_order (" + show(*max_order) + ")", initial);
  }
  return *max_order;
}

}  // namespace nvcore
