#include "nvcore/bayes/gamma_weibull.hpp"

#include <cmath>
#include "exact/bayes/stage.hpp"

namespace nvcore {
namespace {

constexpr double kMaxA = 1e15;

double checked_shape(double shape) {
  return check_between("shape", shape, GammaWeibull::kMinShape, GammaWeibull::kMaxShape);
}

// log(Γ(a) Γ(a - 2 power) / Γ(a - power)²), from a - 2 power.
double spread_of(double slack, double power) {
  // The two ratios cancel for large a. Their difference is a central one of log Γ.
  if (const double x = slack + power; x > 1e3 * (1 + power)) {
    const double trigamma = (1 + (0.5 + 1 / (6 * x)) / x) / x;
    return power * power * (trigamma + power * power * (2 + 3 / x) / (12 * x * x * x));
  }
  return log_gamma_ratio(slack + power, power) - log_gamma_ratio(slack, power);
}

}  // namespace

GammaWeibull::GammaWeibull(double a, double S, double shape, double unit)
    : a_(check_positive("a", a)),
      S_(check_positive("S", S)),
      shape_(checked_shape(shape)),
      unit_(check_positive("unit", unit)) {
  if (a > kMaxA) refuse("a", "at most 1e15", a);
  if (a * shape <= 1 || a <= 1 / shape) {
    throw std::invalid_argument("a * shape must be above 1, got a = " + show(a) +
                                " and shape = " + show(shape) +
                                ": otherwise the mean demand, and so every cost, is infinite");
  }
}

GammaWeibull GammaWeibull::read(const Field& prior) {
  return {prior["a"].number(), prior["S"].number(), prior["shape"].number(),
          prior["unit"].number()};
}

Json GammaWeibull::json() const {
  return Json::object({{"a", a_}, {"S", S_}, {"shape", shape_}, {"unit", unit_}});
}

void GammaWeibull::update(double seen, bool censored) {
  if (!censored) a_ = std::min(a_ + 1, kMaxA);
  if (const double sum = S_ + std::pow(seen / unit_, shape_); sum <= kLargest) {
    S_ = sum;
  } else {
    S_ = 1 + std::exp(std::log(S_) + shape_ * (std::log(unit_) - std::log(seen)));
    unit_ = seen;
  }
}

double GammaWeibull::quantity(double log_u) const {
  return std::min(unit_ * std::exp((std::log(S_) + log_u) / shape_), kLargest);
}

double GammaWeibull::mean() const {
  const double power = 1 / shape_;
  return unit_ * std::exp(power * std::log(S_) + log_gamma_ratio(1, power) -
                          log_gamma_ratio(a_ - power, power));
}

double GammaWeibull::spread() const {
  return a_ > 2 / shape_ ? spread_of(a_ - 2 / shape_, 1 / shape_) : kInfinity;
}

double GammaWeibull::a_with_spread(double spread, double shape) {
  const double power = 1 / checked_shape(shape);
  double low = 1e-15 * power, high = kMaxA - 2 * power;
  for (int round = 0; round < 64; ++round) {
    const double middle = std::sqrt(low * high);
    (spread_of(middle, power) > spread ? low : high) = middle;
  }
  return high + 2 * power;
}

WeibullBelief::WeibullBelief(const GammaWeibull& prior, const Costs& costs)
    : prior_(prior), posterior_(prior), hazard_(std::log1p(checked_odds(costs))) {}

double WeibullBelief::myopic_level() const {
  return posterior_.quantity(log_u_of(hazard_ / posterior_.a()));
}

Json WeibullBelief::save() const {
  return Json::object({{"posterior", posterior_.json()}, {"uncensored", uncensored_}});
}

void WeibullBelief::restore(const Field& state, std::int64_t periods) {
  uncensored_ = state["uncensored"].whole(0, static_cast<double>(periods));
  posterior_ = GammaWeibull::read(state["posterior"]);
  const double a = std::min(prior_.a() + static_cast<double>(uncensored_), kMaxA);
  state["posterior"].require(
      posterior_.shape() == prior_.shape() && std::abs(posterior_.a() - a) <= 1e-12 * a,
      "an update of the prior");
}

}  // namespace nvcore
