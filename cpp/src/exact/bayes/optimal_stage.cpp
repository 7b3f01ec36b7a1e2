#include "exact/bayes/optimal_stage.hpp"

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

void OptimalStage::expand_at(double ignorance) {
  const Stage& stage = *stage_;
  const double a = stage.a(), bend = 1 - stage.power();
  centre_ = ignorance;
  order_ = stage.optimal(ignorance, order_);

  // The condition for the best order, divided by exp(a t) at the centre, reads
  //   growth = constant + (gain + rate * offset) * pull.
  const double unit_gain = stage.pull(order_) * std::exp(-a * order_);
  const double gain = unit_gain * ignorance, inverse_u = 1 / std::expm1(order_);
  const double slope = a - gain * bend * inverse_u;
  // This scale for the offset keeps every term of moderate size.
  const double rate = slope * std::min(order_, 1 / a);
  scale_ = unit_gain / rate;

  // With x = 1 - exp(-t), the series of exp(a t), exp(-t), x, x^bend and carry(t), each over its
  // value at the centre, and those of t and log x.
  Series growth{1}, decay{1}, x{1}, pull{1}, carry{1}, t{}, log_x{};
  const double carried = stage.carry(order_);
  minimum_[0] = (ignorance > 0 ? stage.cost(order_) : stage.myopic_cost()) + carried * ignorance;
  log_u_[0] = log_u_of(order_);
#pragma GCC unroll 16
  for (std::size_t k = 1; k < kTerms; ++k) {
    // Each new term is linear in t[k]: find them all with t[k] = 0, solve for it, and correct.
    growth[k] = a * exp_term(t, growth, k);
    decay[k] = -exp_term(t, decay, k);
    x[k] = -inverse_u * decay[k];
    log_x[k] = x[k] - exp_term(log_x, x, k);
    pull[k] = bend * exp_term(log_x, pull, k);
    t[k] = (gain * pull[k] + rate * pull[k - 1] - growth[k]) / slope;
    growth[k] += a * t[k];
    decay[k] -= t[k];
    x[k] += inverse_u * t[k];
    log_x[k] += inverse_u * t[k];
    pull[k] += bend * inverse_u * t[k];
    carry[k] = (stage.power() - a) * exp_term(t, carry, k);
    // By the envelope theorem, the minimum grows with the ignorance at the rate carry(t).
    minimum_[k] = carried / scale_ * carry[k - 1] / static_cast<double>(k);
    log_u_[k] = t[k] + log_x[k];
  }

  // Two terms, because either may vanish by chance. The order is allowed the larger error, since
  // only errors in the minimum add up.
  double reach = 0.5;
  for (const std::size_t k : {kTerms - 2, kTerms - 1}) {
    const double excess = std::max(std::abs(minimum_[k] / minimum_[0]) / 1e-15,
                                   std::abs(log_u_[k] * stage.power()) / 1e-13);
    reach = std::min(reach, std::pow(excess, -1 / static_cast<double>(k)));
  }
  radius_ = reach / scale_;
}

}  // namespace nvcore
