// The logarithm of a density or a tail probability, as piecewise polynomials.
#pragma once

#include <span>
#include <vector>

#include "nvcore/json.hpp"

namespace nvcore {

// Between two edges, a Chebyshev series gives asinh of the value, so that accuracy is absolute
// near zero and relative in far tails. An empty series stands for minus infinity. Beyond the edges
// the curve goes on in a straight line.
class LogCurve {
 public:
  // Finite logarithms stay above this, so that they can be added.
  static constexpr double kFloor = -1e300;

  // From {"edges": [n + 1 numbers], "series": [n lists of coefficients]}.
  explicit LogCurve(const Field& curve);
  Json json() const;

  double at(double position) const;

 private:
  std::span<const double> series(std::size_t piece) const;
  // `along` runs from -1 to 1 over the piece.
  double value(std::size_t piece, double along) const;
  double slope(std::size_t piece) const;

  std::vector<double> edges_;
  std::vector<double> coefficients_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace nvcore
