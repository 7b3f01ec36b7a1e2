// The minimum of cost(t) + sell_out_weight(t) * information_value for one stage, as a function
// of information_value.
//
// The recursion asks each stage for many values that lie close together. So the stage is solved
// exactly at one of them and expanded in a power series, which is used only as far as its last
// terms stay below rounding error. A step then costs one polynomial, not a root and an incomplete
// beta function.
#pragma once

#include <array>

#include "exact/bayes/stage.hpp"

namespace nvcore {

class OptimalStage {
 public:
  // The stage must outlive this object.
  explicit OptimalStage(const Stage& stage) : stage_(&stage) {}

  // Returns the minimum, and keeps the order that attains it for log_u().
  double solve(double information_value) {
    if (!(std::abs(information_value - centre_) <= radius_)) [[unlikely]]
      expand_at(information_value);
    offset_ = (information_value - centre_) * scale_;
    return sum(minimum_);
  }
  // The order that reaches the last minimum.
  double log_u() const { return sum(log_u_); }

 private:
  static constexpr std::size_t kTerms = 12;
  using Series = std::array<double, kTerms>;

  void expand_at(double information_value);

  double sum(const Series& series) const {
    // Even and odd terms apart, since one chain would wait on its own products.
    const double square = offset_ * offset_;
    double even = series[kTerms - 2], odd = series[kTerms - 1];
    for (std::size_t k = kTerms - 2; k > 0; k -= 2) {
      even = even * square + series[k - 2];
      odd = odd * square + series[k - 1];
    }
    return even + odd * offset_;
  }

  double centre_ = 0;
  double radius_ = -1;
  double scale_ = 0;
  double offset_ = 0;
  Series minimum_{};
  Series log_u_{};
  double order_ = 0;
  const Stage* stage_;
};

// Calls visit(n, W(n, a), optima) for each number n of periods left, from 1 up. Then optima[j] has
// the best order after j uncensored periods, for j up to stages.size() - n.
template <class Visit>
void solve_optimal(const std::vector<Stage>& stages, Visit visit) {
  std::vector<OptimalStage> optima(stages.begin(), stages.end());
  std::vector<double> values(stages.size() + 1, 0.0);
  for (std::size_t left = 1; left <= stages.size(); ++left) {
    for (std::size_t j = 0; j + left <= stages.size(); ++j) {
      values[j] = values[j + 1] + optima[j].solve(std::max(values[j] - values[j + 1], 0.0));
    }
    visit(left, values[0], optima);
  }
}

}  // namespace nvcore
