// One period of the dynamic programme, for one value of a.
//
// An order y is written t = log(1 + u), with u = y^shape / S: it sells out with probability
// exp(-a t). Costs are in units of the holding cost times the predictive mean. That mean is a
// martingale, so S and the factor a·shape / (a·shape - 1) drop out, and every policy obeys
//   W(n, a) = cost(t) + W(n - 1, a + 1) + sell_out_weight(t) * information_value,
// where information_value = W(n - 1, a) - W(n - 1, a + 1) is what one more uncensored
// observation saves, and sell_out_weight(t) is the chance of a sell-out times the growth of the
// predictive mean that it causes.
#pragma once

#include <cmath>
#include <vector>

#include "nvcore/bayes/gamma_weibull.hpp"
#include "nvcore/detail/bayes/special.hpp"

namespace nvcore {

// The stockout cost over the holding cost, checked against the range that the recursions cover.
double checked_odds(const Costs& costs);
double checked_rho(double rho);

inline double log_u_of(double t) { return t + std::log(-std::expm1(-t)); }

class Stage {
 public:
  Stage(double a, double shape, double odds);

  double a() const { return a_; }
  // 1 / shape.
  double power() const { return power_; }

  double cost(double t) const;
  double sell_out_weight(double t) const { return std::exp((power_ - a_) * t); }

  double myopic() const { return myopic_; }
  double myopic_cost() const { return myopic_cost_; }

  // The best order is the root of exp(a t) - 1 = odds + information_value * exploration_gain(t).
  double exploration_gain(double t) const;
  double optimal(double information_value, double guess) const;

  // The order above the myopic one that costs `extra` more.
  double inflated(double extra) const;

 private:
  // The order over the predictive mean, and its inverse.
  double quantity(double t) const { return std::exp(power_ * log_u_of(t) - log_mean_); }
  double order_of(double quantity) const;
  double cost(double t, double quantity) const;

  double a_;
  double power_;
  double odds_;
  IncompleteBeta mean_shares_;  // of the mean that come from demand below and above an order
  double log_mean_;             // at S = 1
  double myopic_;
  double myopic_cost_;
};

// The stages after 0, 1, ..., horizon - 1 uncensored periods.
std::vector<Stage> stages_of(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon);

// Entry j is W(j, a) when all demand is seen, so W(n, a + j) is entry j + n less entry j.
std::vector<double> observed_costs(const std::vector<Stage>& stages);

}  // namespace nvcore
