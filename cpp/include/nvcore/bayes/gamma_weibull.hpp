// Weibull demand, P(D > z) = exp(-θ (z / unit)^shape), with θ ~ Gamma(shape a, rate S).
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", section 4.1.
#pragma once

#include <cstdint>

#include "nvcore/demand.hpp"
#include "nvcore/json.hpp"

namespace nvcore {

class GammaWeibull {
 public:
  static constexpr double kMinShape = 0.05;
  static constexpr double kMaxShape = 1000;

  GammaWeibull(double a, double S, double shape, double unit = 1);
  static GammaWeibull read(const Field& prior);
  Json json() const;

  double a() const { return a_; }
  double S() const { return S_; }
  double shape() const { return shape_; }
  // It changes only when S, a sum of powers of sales, would overflow.
  double unit() const { return unit_; }

  // Equation (7). If `censored`, demand was at least `seen`.
  void update(double seen, bool censored);

  // The quantity y at which log((y / unit)^shape / S) is `log_u`. Orders are kept in that form,
  // in which they do not depend on S.
  double quantity(double log_u) const;
  // The expected demand.
  double mean() const;
  // log(1 + c²), where c is the coefficient of variation of the unknown mean demand.
  double spread() const;
  // The `a` that gives this spread.
  static double a_with_spread(double spread, double shape);

 private:
  double a_;
  double S_;
  double shape_;
  double unit_;
};

// What a policy has learned on top of a GammaWeibull prior.
class WeibullBelief {
 public:
  // Refuses costs that are too lopsided for the recursions.
  WeibullBelief(const GammaWeibull& prior, const Costs& costs);

  const GammaWeibull& prior() const { return prior_; }
  const GammaWeibull& posterior() const { return posterior_; }
  // The number of periods in which demand was seen exactly.
  std::int64_t uncensored() const { return uncensored_; }
  double myopic_level() const;

  void learn(const Observation& period) {
    posterior_.update(period.seen, period.censored);
    uncensored_ += !period.censored;
  }
  Json save() const;
  void restore(const Field& state, std::int64_t periods);

 private:
  GammaWeibull prior_;
  GammaWeibull posterior_;
  std::int64_t uncensored_ = 0;
  double hazard_;  // -log(1 - critical ratio)
};

// Whether a restored level is `own`, allowing for another machine's exp and log.
inline bool is_same_level(double restored, double own) {
  return restored >= own * (1 - 1e-6) && restored <= own * (1 + 1e-6);
}

// Draws θ for each replication, and counts regret against the best level for that θ.
SharedDemand gamma_weibull_demand(const Costs& costs, const GammaWeibull& prior);

}  // namespace nvcore
