#include "exact/bayes/stage.hpp"

#include <cmath>
#include "support/root.hpp"

namespace nvcore {

double checked_odds(const Costs& costs) {
  return check_between("stockout / holding", costs.stockout() / costs.overage(), 1e-12, 1e12);
}

double checked_rho(double rho) { return check_between("rho", rho, 0, 1000); }

Stage::Stage(double a, double shape, double odds)
    : a_(a),
      power_(1 / shape),
      odds_(odds),
      mean_shares_(1 + power_, a - power_),
      log_mean_(mean_shares_.log_complete() + std::log(a)),
      myopic_(std::log1p(odds) / a),
      myopic_cost_(cost(myopic_)) {}

double Stage::cost(double t) const { return cost(t, quantity(t)); }

double Stage::cost(double t, double quantity) const {
  const auto [below, above] = mean_shares_.at(t);
  const double left_over = -std::expm1(-a_ * t) * quantity - below;
  const double short_by = above - std::exp(-a_ * t) * quantity;
  return left_over + odds_ * short_by;
}

double Stage::order_of(double quantity) const {
  const double log_u = (std::log(quantity) + log_mean_) / power_;
  return std::max(log_u, 0.0) + std::log1p(std::exp(-std::abs(log_u)));
}

double Stage::exploration_gain(double t) const {
  return (a_ - power_) / power_ * std::exp(log_mean_ + (1 - power_) * std::log(-std::expm1(-t)));
}

double Stage::optimal(double information_value, double guess) const {
  if (information_value <= 0) return myopic_;
  // The ratio of the two sides always rises, which their difference need not.
  const auto log_ratio = [&](double t) {
    const double left = std::expm1(a_ * t), gain = information_value * exploration_gain(t);
    return Tangent{std::log(left / (odds_ + gain)),
                   a_ + a_ / left - gain / (odds_ + gain) * (1 - power_) / std::expm1(t)};
  };
  const double strongest = exploration_gain(power_ < 1 ? kInfinity : myopic_);
  const double highest = std::log1p(odds_ + information_value * strongest) / a_;
  return find_root(log_ratio, myopic_, highest * (1 + 1e-9), guess);
}

double Stage::inflated(double extra) const {
  if (extra <= 0) return myopic_;
  const double lowest = quantity(myopic_);
  // Where a parabola through the myopic order would put it. Very close by, that is more accurate
  // than a difference of costs.
  const double step = std::sqrt(2 * extra * power_ * lowest / (a_ * -std::expm1(-myopic_)));
  if (step < 1e-6 * lowest * std::min(power_, 1.0)) return order_of(lowest + step);
  // The square root of the excess cost is nearly a straight line.
  const auto shortfall = [&, goal = std::sqrt(extra)](double y) {
    const double t = order_of(y);
    const double root = std::sqrt(std::max(cost(t, y) - myopic_cost_, 0.0));
    return Tangent{root - goal, -std::expm1(a_ * (myopic_ - t)) / (2 * root)};
  };
  const double highest = (1 + myopic_cost_ + extra) * (1 + 1e-9);
  return order_of(find_root(shortfall, lowest, highest, lowest + step));
}

std::vector<Stage> stages_of(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon) {
  const double odds = checked_odds(costs);
  std::vector<Stage> stages;
  stages.reserve(static_cast<std::size_t>(horizon));
  for (std::int64_t j = 0; j < horizon; ++j) {
    stages.emplace_back(prior.a() + static_cast<double>(j), prior.shape(), odds);
  }
  return stages;
}

std::vector<double> observed_costs(const std::vector<Stage>& stages) {
  std::vector<double> sums{0};
  for (const Stage& stage : stages) sums.push_back(sums.back() + stage.myopic_cost());
  return sums;
}

}  // namespace nvcore
