#include "nvcore/detail/bayes/special.hpp"

#include <algorithm>
#include <cmath>

namespace nvcore {
namespace {

constexpr int kMaxFractionTerms = 1000;
constexpr double kPrecision = 3e-16;

// What Stirling's formula leaves out of log Γ(x), for x of at least 12.
double stirling_remainder(double x) {
  double sum = 0;
  for (const double coefficient :
       {1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12}) {
    sum = sum / (x * x) + coefficient;
  }
  return sum / x;
}

struct Level {
  double numerator;
  double denominator;
};

// first + n(1) / (d(1) + n(2) / (d(2) + ...)), by Lentz's method.
template <class Levels>
double continued_fraction(double first, Levels level) {
  double value = first, c = first, d = 0;
  for (int m = 1; m < kMaxFractionTerms; ++m) {
    const auto [numerator, denominator] = level(static_cast<double>(m));
    d = 1 / (denominator + numerator * d);
    c = denominator + numerator / c;
    value *= c * d;
    if (!(std::abs(c * d - 1) > kPrecision)) break;
  }
  return value;
}

// x^p y^q over the integral up to x, where y = 1 - x. Unlike the textbook fraction, this even part
// of it (DiDonato and Morris) does not cancel when p is huge and x is close to 1.
double beta_fraction(double p, double q, double x, double y) {
  const double lead = p * y - q * x + 1;
  return continued_fraction(p * lead / (p + 1), [=](double m) {
    const double slope = m * (q - m) * x / (p + (2 * m - 1));
    return Level{slope * (p + (m - 1)) * (p + q + (m - 1)) * x / (p + (2 * m - 1)),
                 m + slope + (p + m) * (lead + m * (1 + y)) / (p + (2 * m + 1))};
  });
}

}  // namespace

double log_gamma_ratio(double x, double step) {
  double product = 1;
  for (; std::min(x, x + step) < 12; ++x) product *= x / (x + step);
  return (x - 0.5) * std::log1p(step / x) + step * (std::log(x + step) - 1) +
         (stirling_remainder(x + step) - stirling_remainder(x)) + std::log(product);
}

IncompleteBeta::IncompleteBeta(double p, double q)
    : p_(p), q_(q), log_complete_(log_gamma_ratio(1, p - 1) - log_gamma_ratio(q, p)) {}

Shares IncompleteBeta::at(double t) const {
  const double x = -std::expm1(-t), y = std::exp(-t);
  const double front = std::exp(p_ * std::log(x) - q_ * t - log_complete_);
  if (x * (p_ + q_ + 2) < p_ + 1) {
    const double below = std::min(front / beta_fraction(p_, q_, x, y), 1.0);
    return {below, 1 - below};
  }
  const double above = std::min(front / beta_fraction(q_, p_, y, x), 1.0);
  return {1 - above, above};
}

Shares IncompleteGamma::at(double x) const {
  if (x > 1e6) return {1, 0};
  const double front = std::exp(p_ * std::log(x) - x - log_complete_);
  if (x < p_ + 3) {
    double term = 1 / p_, sum = term;
    for (int m = 1; term > sum * kPrecision; ++m) sum += term *= x / (p_ + m);
    return {front * sum, 1 - front * sum};
  }
  const double above = front / continued_fraction(x + 1 - p_, [&](double m) {
                         return Level{m * (p_ - m), x + 1 - p_ + 2 * m};
                       });
  return {1 - above, above};
}

}  // namespace nvcore
