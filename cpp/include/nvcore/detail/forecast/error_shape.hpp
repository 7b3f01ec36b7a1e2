// The distribution of forecast errors, in units of their typical size.
#pragma once

#include <array>

#include "nvcore/detail/forecast/distribution.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

class ErrorShape {
 public:
  static constexpr std::size_t kKnots = 6 * Distribution::kStride + 1;

  ErrorShape();

  Distribution around(double centre, double spread) const;

  // An error fell between these two values of the distribution function. Mass moves there in
  // proportion to what is there already: the self-consistency step behind Kaplan-Meier, online.
  void learn(double low, double high);

  Json save() const;
  void restore(const Field& saved);

 private:
  std::array<double, kKnots> shares_;
  double count_ = 0;
};

}  // namespace nvcore::adaptive
