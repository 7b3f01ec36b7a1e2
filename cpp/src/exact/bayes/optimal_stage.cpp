#include "exact/bayes/optimal_stage.hpp"
#include <cmath>

namespace nvcore {
namespace {

// Term k of exp(f), which needs terms up to k of f and below k of the exponential.
template <class Series>
double exp_term(const Series& f, const Series& exponential, std::size_t k) {
  double sum = 0;
  for (std::size_t i = 1; i <= k; ++i) sum += static_cast<double>(i) * f[i] * exponential[k - i];
  return sum * (1 / static_cast<double>(k));
}

}  // namespace

void OptimalStage::expand_at(double information_value) {
  const Stage& stage = *stage_;
  const double a = stage.a(), exponent = 1 - stage.power();
  centre_ = information_value;
  order_ = stage.optimal(information_value, order_);

  // The condition for the best order, divided by exp(a t) at the centre, reads
  //   growth = constant + (gain + rate * offset) * exploration_gain.
  const double unit_gain = stage.exploration_gain(order_) * std::exp(-a * order_);
  const double gain = unit_gain * information_value, inverse_u = 1 / std::expm1(order_);
  const double slope = a - gain * exponent * inverse_u;
  // This scale for the offset keeps every term of moderate size.
  const double rate = slope * std::min(order_, 1 / a);
  scale_ = unit_gain / rate;

  // With x = 1 - exp(-t), the series of exp(a t), exp(-t), x, x^exponent and sell_out_weight(t),
  // each over its value at the centre, and those of t and log x.
  Series growth{1}, decay{1}, x{1}, exploration_gain{1}, sell_out_weight{1}, t{}, log_x{};
  const double weight_at_centre = stage.sell_out_weight(order_);
  minimum_[0] = (information_value > 0 ? stage.cost(order_) : stage.myopic_cost()) +
                weight_at_centre * information_value;
  log_u_[0] = log_u_of(order_);
#pragma GCC unroll 16
  for (std::size_t k = 1; k < kTerms; ++k) {
    // Each new term is linear in t[k]: find them all with t[k] = 0, solve for it, and correct.
    growth[k] = a * exp_term(t, growth, k);
    decay[k] = -exp_term(t, decay, k);
    x[k] = -inverse_u * decay[k];
    log_x[k] = x[k] - exp_term(log_x, x, k);
    exploration_gain[k] = exponent * exp_term(log_x, exploration_gain, k);
    t[k] = (gain * exploration_gain[k] + rate * exploration_gain[k - 1] - growth[k]) / slope;
    growth[k] += a * t[k];
    decay[k] -= t[k];
    x[k] += inverse_u * t[k];
    log_x[k] += inverse_u * t[k];
    exploration_gain[k] += exponent * inverse_u * t[k];
    sell_out_weight[k] = (stage.power() - a) * exp_term(t, sell_out_weight, k);
    // By the envelope theorem, the minimum grows with information_value at the rate
    // sell_out_weight(t).
    minimum_[k] = weight_at_centre / scale_ * sell_out_weight[k - 1] / static_cast<double>(k);
    log_u_[k] = t[k] + log_x[k];
  }

  // The series is used only where its last two terms are negligible (either alone may be 0 by
  // chance). The order may have the larger error, since only errors in the minimum add up.
  double safe_offset = 0.5;
  for (const std::size_t k : {kTerms - 2, kTerms - 1}) {
    const double excess = std::max(std::abs(minimum_[k] / minimum_[0]) / 1e-15,
                                   std::abs(log_u_[k] * stage.power()) / 1e-13);
    safe_offset = std::min(safe_offset, std::pow(excess, -1 / static_cast<double>(k)));
  }
  radius_ = safe_offset / scale_;
}

}  // namespace nvcore
