// The sums of a weighted linear regression, and coordinate descent on them.
#pragma once

#include "forecast/effects/bundle.hpp"

namespace nvcore::effects {

// The evidence on one coefficient while the others are held: its estimate is score / precision.
// The precision is 0 for a term that has never varied.
template <class Real>
struct Evidence {
  Real score;
  Real precision;
};

// A view of the sums of one bundle, or of several items added up. For each term it has the products
// with the terms up to it and with the response. Then the weight.
template <class Real>
struct Sums {
  Real* packed;
  std::size_t terms;

  static std::size_t row(std::size_t j) { return j * (j + 3) / 2; }
  static std::size_t size(std::size_t terms) { return row(terms) + 1; }

  // Weights are the inverse of the response's variance.
  NVCORE_INLINE void add(const Real* x, const Real& weight, const Real& weighted_response) const {
    Real* own = packed;
    for (std::size_t j = 0; j < terms; own += ++j + 1) {
      const Real weighted = weight * x[j];
      if (!in_any_lane(x[j] != 0)) continue;
      for (std::size_t k = 0; k <= j; ++k) own[k] += weighted * x[k];
      own[j + 1] += weighted_response * x[j];
    }
    *own += weight;
  }

  // The sum of weight x term j x residual, under these coefficients.
  NVCORE_INLINE Real score(std::size_t j, const Real* coefficients) const {
    const Real* own = packed + row(j);
    Real score = own[j + 1];
    for (std::size_t k = 0; k <= j; ++k) score -= own[k] * coefficients[k];
    for (std::size_t k = j + 1; k < terms; ++k) score -= packed[row(k) + j] * coefficients[k];
    return score;
  }

  // One round of coordinate descent on `part`, which is included in `total`. `variance_of` returns
  // a term's prior variance. Of two equal terms the first takes the effect and leaves the second
  // none.
  template <class Variance>
  NVCORE_INLINE void sweep(double design_effect, Real* part, Real* total,
                           Variance variance_of) const {
    for (std::size_t j = 0; j < terms; ++j) {
      const Real square = packed[row(j) + j];
      const auto has_varied = square > 1e-150;
      if (!in_any_lane(has_varied)) continue;
      const Evidence<Real> evidence{
          where(has_varied, (score(j, total) + square * part[j]) / design_effect, 0),
          where(has_varied, square / design_effect, 0)};
      const double variance = variance_of(j, evidence);
      const Real next = where(
          has_varied, evidence.score * variance / (1 + evidence.precision * variance), part[j]);
      total[j] += next - part[j];
      part[j] = next;
    }
  }
};

}  // namespace nvcore::effects
