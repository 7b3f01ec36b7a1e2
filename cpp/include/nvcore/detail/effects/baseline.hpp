// A quick forecast of one item without its effects, against which those effects are measured.
//
// It follows the level about as fast as Adaptive does, so that an effect is credited only with what
// Adaptive would have missed. Variance is taken to be proportional to the mean.
#pragma once

#include <array>

#include "nvcore/detail/effects/layout.hpp"

namespace nvcore::effects {

// A weighted mean in the making. Weights are inverse variances.
struct Mean {
  double weight = 0;
  double sum = 0;

  void add(const Mean& other) {
    weight += other.weight;
    sum += other.sum;
  }
  // The same mean with a weight of at most 1, as evidence of a pattern of this typical size.
  Mean as_one_period(double size) const {
    const double scale = 1 / (weight + 1 / (size * size));
    return {weight * scale, sum * scale};
  }
};

struct Record {
  double amount;
  bool censored;  // the amount is only a lower bound on demand
};

// What one record showed. Errors are relative to the forecast.
struct Residuals {
  Mean error;            // of the whole forecast
  double robust_weight;  // the error's, less if it is an outlier
  Mean surprise;         // of a plain smoother that knows the features, but no shared pattern
  Mean weekday;          // demand over the forecast without its weekday factor
  double gain;           // the share of the error that stays in the level
};

class Baseline {
 public:
  // What scales the level in one period.
  struct Factors {
    double weekday;
    double features;
    double all_terms;  // the features and the shared patterns
  };

  Baseline();

  // The number of records since the first sale, which is the first.
  double age() const { return age_; }
  double level() const { return level_; }
  bool is_selling() const { return age_ > 0 && level_ == least_level(); }
  double relative_variance() const { return dispersion_ / least_level(); }

  // Until it has an age, there is nothing to compare a record with.
  void start(Record record, const Factors& factors);
  Residuals learn(Record record, const Factors& factors);

  void visit(const StateVisitor& visitor);

 private:
  static constexpr std::size_t kLevels = 4;

  double least_level() const;
  double smooth(double mean, double error, double deviation, double factor);

  std::array<double, kLevels> levels_{};
  std::array<double, kLevels> weights_;
  double level_ = 0;
  double reference_ = 0;
  double typical_sale_ = 0;  // of those above zero
  double dispersion_ = 0;    // variance over mean
  double age_ = 0;
};

}  // namespace nvcore::effects
