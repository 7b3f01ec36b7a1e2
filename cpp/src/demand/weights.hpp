// The check shared by demands that are given weights.
#pragma once

#include <numeric>

#include "nvcore/detail/checks.hpp"

namespace nvcore {

// Checks that weights are finite, not negative and not all zero, and returns their sum.
inline double check_weights(std::string_view name, std::span<const double> weights) {
  check_quantities(name, weights, Units::real);
  const auto total = static_cast<double>(std::accumulate(weights.begin(), weights.end(), 0.0L));
  return check_positive("the sum of " + std::string(name), total);
}

}  // namespace nvcore
