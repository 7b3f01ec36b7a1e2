// The checks shared by demands that are given as tables.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "nvcore/detail/checks.hpp"

namespace nvcore {

// Checks that weights are finite, not negative and not all zero, and returns their sum.
inline double check_weights(std::string_view name, std::span<const double> weights) {
  check_quantities(name, weights, Units::real);
  const auto total = static_cast<double>(std::accumulate(weights.begin(), weights.end(), 0.0L));
  return check_positive("the sum of " + std::string(name), total);
}

inline std::vector<double> normalised(std::string_view name, std::span<const double> weights) {
  const double total = check_weights(name, weights);
  std::vector<double> shares(weights.begin(), weights.end());
  for (double& share : shares) share /= total;
  return shares;
}

// Checks the points of a quantile function, and returns the units that its demand comes in.
inline Units check_quantile_points(std::span<const double> shares, std::span<const double> values) {
  check_quantities("probabilities", shares, Units::real);
  check_quantities("demand values", values, Units::real);
  if (shares.size() < 2 || shares.size() != values.size() || shares.front() != 0 ||
      shares.back() != 1 || !std::ranges::is_sorted(shares) || !std::ranges::is_sorted(values)) {
    throw std::invalid_argument(
        "a quantile table needs as many rising values as probabilities, rising from 0 to 1");
  }
  for (std::size_t i = 0; i + 1 < values.size(); ++i) {
    const bool atom = values[i] == values[i + 1] && is_quantity(values[i], Units::whole);
    if (shares[i + 1] > shares[i] && !atom) return Units::real;
  }
  return Units::whole;
}

}  // namespace nvcore
