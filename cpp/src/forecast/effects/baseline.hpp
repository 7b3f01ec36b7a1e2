// A quick forecast of an item without its effects, against which those effects are measured.
//
// It follows the level about as fast as Adaptive does, so that an effect is credited only with what
// Adaptive would have missed. Variance is taken to be proportional to the mean.
#pragma once

#include <algorithm>
#include <numbers>

#include "forecast/effects/evidence.hpp"
#include "forecast/effects/tuning.hpp"
#include "nvcore/detail/effects/layout.hpp"

namespace nvcore::effects {

// What scales the level in one period.
template <class Real>
struct Factors {
  Real weekday;
  Real features;
  Real all_terms;  // the features and the shared patterns
};

template <class Real>
struct ForecastError {
  Real value;
  Real square;
  Real information;  // 1 for a demand seen in full
};

// The expectations for a normal error, given that demand reached `amount`.
inline ForecastError<double> error_of_sell_out(double amount, double mean, double deviation) {
  // A count that sold out at 3 stands for a real quantity above 2.5.
  const double bound = amount - mean - (amount == std::floor(amount) ? 0.5 : 0);
  const double z = std::max(bound / deviation, -6.0);
  if (z > 6) return {bound, bound * bound, 1};
  const double density = std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  const double hazard = 2 * density / std::erfc(z / std::numbers::sqrt2);
  return {hazard * deviation, (1 + z * hazard) * deviation * deviation, hazard * (hazard - z)};
}

// How an item is selling now.
struct Standing {
  bool is_selling;
  double level;
  double relative_variance;
};

template <class Real>
class Baseline {
 public:
  using Flag = FlagOf<Real>;

  Baseline() { std::ranges::copy(tuning::kLevelPrior, weights_.begin()); }

  // The number of records since the first sale, which is the first.
  const Real& age() const { return age_; }
  Standing standing(std::size_t lane) const {
    const double level = in_lane(level_, lane), least = in_lane(least_level(), lane);
    return {in_lane(age_, lane) > 0 && level == least, level, in_lane(dispersion_, lane) / least};
  }

  // With the first sale. Until then there is nothing to compare a record with.
  NVCORE_INLINE void start(const Flag& lanes, const Real& amount, const Factors<Real>& factors) {
    const Real level = amount / (factors.weekday * factors.all_terms);
    for (Real& each : levels_) update(lanes, each, level);
    update(lanes, level_, level);
    update(lanes, typical_sale_, level);
    update(lanes, reference_, amount / (factors.weekday * factors.features));
    update(lanes, dispersion_, amount / 4);
    update(lanes, age_, 1);
  }

  // The other lanes stay as they are, and their residuals have no weight.
  NVCORE_INLINE Residuals<Real> learn(const Flag& lanes, const Record<Real>& record,
                                      const Factors<Real>& factors) {
    const Real& amount = record.amount;
    const Real factor = factors.weekday * factors.all_terms;
    const Real mean = least_level() * factor, per_mean = 1 / mean;
    const Real deviation = square_root(dispersion_ * mean);
    ForecastError<Real> error{amount - mean, (amount - mean) * (amount - mean), 1};
    for_lanes_where(lanes && record.censored > 0, [&](std::size_t lane) NVCORE_INLINE_LAMBDA {
      const auto [value, square, information] =
          error_of_sell_out(in_lane(amount, lane), in_lane(mean, lane), in_lane(deviation, lane));
      in_lane(error.value, lane) = value;
      in_lane(error.square, lane) = square;
      in_lane(error.information, lane) = information;
    });

    // When most periods sell nothing, an ordinary sale is many deviations out and yet no outlier.
    const Real most = greater(tuning::kOutlier * deviation, 2 * typical_sale_ - mean);
    const Real cut = between(error.value, -tuning::kOutlier * deviation, most);
    const Real demand = mean + cut;
    // Huber's weight. Where nothing else is known of a term, its first outlier still counts in
    // full.
    const Real robustness =
        where(cut == error.value, 1, cut / lesser(error.value, most + 3 * mean));

    update(lanes, age_, age_ + 1);
    const Real per_age = 1 / age_;
    const Real square = lesser(error.square, most * most);
    const Real change = (square * per_mean - dispersion_) * greater(per_age, 1 / kDispersionMemory);
    update(lanes, dispersion_, greater(dispersion_ + change, 1e-8 * mean));
    const Real sale = lesser(amount, 4 * typical_sale_);
    update(lanes && amount > 0, typical_sale_,
           typical_sale_ + (sale - typical_sale_) * greater(per_age, 1 / kSaleMemory));

    const Real trust = lesser(1.0, (age_ - 1) / kYouth);
    const Real weight = trust * precision(mean);
    const Real plain_factor = factors.weekday * factors.features;
    const Real plain = greater(reference_, tuning::kLeastLevel * typical_sale_) * plain_factor;
    const Real plain_weight = trust * precision(plain);
    const Real ordinary = plain / factors.weekday;
    const Real day_weight = trust * precision(ordinary);

    Residuals<Real> residuals;
    residuals.error = {weight * error.information, weight * cut * per_mean};
    residuals.robust_weight = residuals.error.weight * robustness;
    residuals.surprise = {plain_weight, plain_weight * (demand / plain - 1)};
    // A sell-out brings its whole error but only part of a day's weight, as in a Newton step.
    residuals.weekday = {day_weight * error.information,
                         day_weight * (error.information * mean + cut) / ordinary};
    const Real gain = greater(per_age, tuning::kReferenceGain);
    update(lanes, reference_, smoothed(reference_, gain, demand, plain_factor));
    residuals.gain = smooth(lanes, mean, cut, deviation, factor);
    return residuals.only(lanes);
  }

  void visit(const StateVisitor& visitor) {
    visitor("levels", levels_, 0);
    visitor("level_weights", weights_, 1e-9);
    visitor("level", {&level_, 1}, 0);
    visitor("reference", {&reference_, 1}, 0);
    visitor("typical_sale", {&typical_sale_, 1}, 0);
    visitor("dispersion", {&dispersion_, 1}, 0);
    visitor("age", {&age_, 1}, 0);
  }

 private:
  static constexpr std::size_t kLevels = 4;
  static constexpr double kDispersionMemory = 40;
  static constexpr double kSaleMemory = 20;
  static constexpr double kYouth = 4;  // records before which the dispersion is mostly a guess

  NVCORE_INLINE Real least_level() const {
    return greater(level_, tuning::kLeastLevel * typical_sale_);
  }
  // The weight of a relative error, where the forecast is `mean`.
  NVCORE_INLINE Real precision(const Real& mean) const {
    return mean / (dispersion_ + tuning::kLeastError * tuning::kLeastError * mean);
  }
  // A quiet period says little about the level. The floor keeps a level that only falls from
  // becoming subnormal, and slow.
  NVCORE_INLINE Real smoothed(const Real& level, const Real& gain, const Real& demand,
                              const Real& factor) const {
    const Real next = ((1 - gain) * level + gain * demand) / (1 - gain + gain * factor);
    return greater(next, 1e-6 * typical_sale_);
  }

  // Moves the smoothers, and their weights towards those that leaned the right way.
  NVCORE_INLINE Real smooth(const Flag& lanes, const Real& mean, const Real& error,
                            const Real& deviation, const Real& factor) {
    constexpr double kRate = 0.3, kShareToPrior = 0.01;
    const Real per_deviation = 1 / deviation, per_age = 1 / age_;
    Real gain = 0, total = 0, level = 0;
    std::array<Real, kLevels> weights;
    for (std::size_t i = 0; i < kLevels; ++i) {
      const Real lean = (levels_[i] * factor - mean) * per_deviation;
      const Real own_gain = greater(per_age, tuning::kLevelGains[i]);
      gain += weights_[i] * own_gain;
      update(lanes, levels_[i], smoothed(levels_[i], own_gain, mean + error, factor));
      weights[i] =
          weights_[i] * between(1 + kRate * lean * (error * per_deviation - lean / 4), 0.25, 2.5);
      total += weights[i];
    }
    const Real kept = (1 - kShareToPrior) / total;
    for (std::size_t i = 0; i < kLevels; ++i) {
      update(lanes, weights_[i], kept * weights[i] + kShareToPrior * tuning::kLevelPrior[i]);
      level += weights_[i] * levels_[i];
    }
    update(lanes, level_, level);
    return gain;
  }

  std::array<Real, kLevels> levels_{};
  std::array<Real, kLevels> weights_;
  Real level_ = 0;
  Real reference_ = 0;
  Real typical_sale_ = 0;  // of those above zero
  Real dispersion_ = 0;    // variance over mean
  Real age_ = 0;
};

}  // namespace nvcore::effects
