// How much each coefficient varies between groups: a step of Fisher scoring on that variance.
#pragma once

#include <vector>

#include "forecast/effects/sums.hpp"
#include "forecast/effects/tuning.hpp"

namespace nvcore::effects {

template <class Real>
NVCORE_INLINE Real squared(const Real& value) {
  return value * value;
}

template <class Real>
class Variety {
 public:
  explicit Variety(std::size_t terms) : terms_(terms) {}

  NVCORE_INLINE void add(std::size_t j, const Evidence<Real>& evidence, double variance) {
    const Real kept = 1 / (1 + evidence.precision * variance);
    terms_[j].gradient += squared(evidence.score * kept) - evidence.precision * kept;
    terms_[j].curvature += squared(evidence.precision * kept);
    terms_[j].curvature_at_zero += squared(evidence.precision);
    terms_[j].groups += where(evidence.precision > 0, 1, 0);
  }

  double next_variance(std::size_t j, double variance) const {
    const Term& term = terms_[j];
    const double curvature = lane_sum(term.curvature);
    if (lane_sum(term.groups) < 2 || !(curvature > 0)) return 0;
    const double standard_error = std::sqrt(2 / lane_sum(term.curvature_at_zero));
    return variance + lane_sum(term.gradient) / curvature - tuning::kVarietyMargin * standard_error;
  }

 private:
  struct Term {
    Real gradient = 0;
    Real curvature = 0;
    Real curvature_at_zero = 0;
    Real groups = 0;
  };
  std::vector<Term> terms_;
};

}  // namespace nvcore::effects
