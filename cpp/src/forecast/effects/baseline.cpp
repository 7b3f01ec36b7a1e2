#include "nvcore/detail/effects/baseline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "forecast/effects/tuning.hpp"

namespace nvcore::effects {
namespace {

constexpr double kDispersionMemory = 40;
constexpr double kSaleMemory = 20;
constexpr double kYouth = 4;  // records before which the dispersion is mostly a guess

struct Error {
  double value;
  double square;
  double information;  // 1 for a demand seen in full
};

// The expectations for a normal error that is known to exceed `bound`.
Error error_beyond(double bound, double deviation) {
  const double z = std::max(bound / deviation, -6.0);
  if (z > 6) return {bound, bound * bound, 1};
  const double density = std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  const double hazard = 2 * density / std::erfc(z / std::numbers::sqrt2);
  return {hazard * deviation, (1 + z * hazard) * deviation * deviation, hazard * (hazard - z)};
}

// The weight of a relative error, where the forecast is `mean`.
double precision(double mean, double dispersion) {
  return mean / (dispersion + tuning::kLeastError * tuning::kLeastError * mean);
}

// A quiet period says little about the level. The result is never negative.
double smoothed(double level, double gain, double demand, double factor) {
  return ((1 - gain) * level + gain * demand) / (1 - gain + gain * factor);
}

}  // namespace

Baseline::Baseline() : weights_(tuning::kLevelPrior) {}

double Baseline::least_level() const {
  return std::max(level_, tuning::kLeastLevel * typical_sale_);
}

void Baseline::start(Record record, const Factors& factors) {
  if (record.amount == 0) return;
  level_ = typical_sale_ = record.amount / (factors.weekday * factors.all_terms);
  reference_ = record.amount / (factors.weekday * factors.features);
  levels_.fill(level_);
  dispersion_ = record.amount / 4;
  age_ = 1;
}

Residuals Baseline::learn(Record record, const Factors& factors) {
  const double factor = factors.weekday * factors.all_terms;
  const double mean = least_level() * factor, per_mean = 1 / mean;
  const double deviation = std::sqrt(dispersion_ * mean);
  Error error{record.amount - mean, 0, 1};
  error.square = error.value * error.value;
  if (record.censored) {
    // A count that sold out at 3 stands for a real quantity above 2.5.
    const bool is_count = record.amount == std::floor(record.amount);
    error = error_beyond(error.value - (is_count ? 0.5 : 0), deviation);
  }

  // When most periods sell nothing, an ordinary sale is many deviations out and yet no outlier.
  const double most = std::max(tuning::kOutlier * deviation, 2 * typical_sale_ - mean);
  const double cut = std::clamp(error.value, -tuning::kOutlier * deviation, most);
  const double demand = mean + cut;
  // Huber's weight. Where nothing else is known of a term, its first outlier still counts in full.
  const double robustness = cut == error.value ? 1 : cut / std::min(error.value, most + 3 * mean);

  ++age_;
  const double per_age = 1 / age_;
  const double square = std::min(error.square, most * most);
  dispersion_ += (square * per_mean - dispersion_) * std::max(per_age, 1 / kDispersionMemory);
  dispersion_ = std::max(dispersion_, 1e-8 * mean);
  if (record.amount > 0) {
    const double sale = std::min(record.amount, 4 * typical_sale_);
    typical_sale_ += (sale - typical_sale_) * std::max(per_age, 1 / kSaleMemory);
  }

  const double trust = std::min(1.0, (age_ - 1) / kYouth);
  const double weight = trust * precision(mean, dispersion_);
  const double plain_factor = factors.weekday * factors.features;
  const double plain = std::max(reference_, tuning::kLeastLevel * typical_sale_) * plain_factor;
  const double plain_weight = trust * precision(plain, dispersion_);
  const double ordinary = plain / factors.weekday;
  const double day_weight = trust * precision(ordinary, dispersion_);

  Residuals residuals;
  residuals.error = {weight * error.information, weight * cut * per_mean};
  residuals.robust_weight = residuals.error.weight * robustness;
  residuals.surprise = {plain_weight, plain_weight * (demand / plain - 1)};
  // A sell-out brings its whole error but only part of a day's weight, as in a Newton step.
  residuals.weekday = {day_weight * error.information,
                       day_weight * (error.information * mean + cut) / ordinary};
  reference_ =
      smoothed(reference_, std::max(tuning::kReferenceGain, per_age), demand, plain_factor);
  // Far below the least level, it would only go on to become subnormal, and slow.
  reference_ = std::max(reference_, 1e-6 * typical_sale_);
  residuals.gain = smooth(mean, cut, deviation, factor);
  return residuals;
}

// Moves the smoothers, and their weights towards those that leaned the right way.
double Baseline::smooth(double mean, double error, double deviation, double factor) {
  constexpr double kRate = 0.3, kShareToPrior = 0.01;
  const double per_deviation = 1 / deviation, per_age = 1 / age_;
  double gain = 0, total = 0;
  for (std::size_t i = 0; i < kLevels; ++i) {
    const double lean = (levels_[i] * factor - mean) * per_deviation;
    const double own_gain = std::max(tuning::kLevelGains[i], per_age);
    gain += weights_[i] * own_gain;
    levels_[i] =
        std::max(smoothed(levels_[i], own_gain, mean + error, factor), 1e-6 * typical_sale_);
    weights_[i] *= std::clamp(1 + kRate * lean * (error * per_deviation - lean / 4), 0.25, 2.5);
    total += weights_[i];
  }
  const double kept = (1 - kShareToPrior) / total;
  level_ = 0;
  for (std::size_t i = 0; i < kLevels; ++i) {
    weights_[i] = kept * weights_[i] + kShareToPrior * tuning::kLevelPrior[i];
    level_ += weights_[i] * levels_[i];
  }
  return gain;
}

void Baseline::visit(const StateVisitor& visitor) {
  visitor("levels", levels_, 0);
  visitor("level_weights", weights_, 1e-9);
  visitor("level", {&level_, 1}, 0);
  visitor("reference", {&reference_, 1}, 0);
  visitor("typical_sale", {&typical_sale_, 1}, 0);
  visitor("dispersion", {&dispersion_, 1}, 0);
  visitor("age", {&age_, 1}, 0);
}

}  // namespace nvcore::effects
