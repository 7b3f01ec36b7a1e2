// The special functions behind Weibull demand with a Gamma prior.
#pragma once

namespace nvcore {

// log(Γ(x + step) / Γ(x)), accurate where the two logarithms would cancel.
double log_gamma_ratio(double x, double step);

// The shares of an integral below and above a point. The far tail keeps its relative accuracy.
struct Shares {
  double below;
  double above;
};

// The regularised incomplete beta function, for p up to about 100 and any q.
class IncompleteBeta {
 public:
  IncompleteBeta(double p, double q);

  double log_complete() const { return log_complete_; }
  // At x = 1 - exp(-t), a form that keeps both x and 1 - x accurate.
  Shares at(double t) const;

 private:
  double p_;
  double q_;
  double log_complete_;
};

// The regularised incomplete gamma function, for p up to about 100.
class IncompleteGamma {
 public:
  explicit IncompleteGamma(double p) : p_(p), log_complete_(log_gamma_ratio(1, p - 1)) {}

  double log_complete() const { return log_complete_; }
  Shares at(double x) const;

 private:
  double p_;
  double log_complete_;
};

}  // namespace nvcore
