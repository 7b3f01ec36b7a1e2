// What the model of effects does for one bundle in one period. It is inlined into model.cpp.
#pragma once

#include "forecast/effects/model.hpp"
#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::effects {

// NaN becomes 0.
template <class Real>
NVCORE_INLINE Real bounded(const Real& log_multiplier) {
  constexpr double kMost = tuning::kLargestLogMultiplier;
  return where(is_known(log_multiplier), between(log_multiplier, -kMost, kMost), 0);
}

// exp() of a bounded() number, to 13 digits: the series of a 64th of it, squared six times.
template <class Real>
NVCORE_INLINE Real exponential(const Real& log_multiplier) {
  static_assert(tuning::kLargestLogMultiplier <= 3);
  const Real x = log_multiplier / 64, x2 = x * x;
  const Real tail = (1. / 24 + x * (1. / 120)) + x2 * (1. / 720 + x * (1. / 5040));
  Real power = (1 + x) + x2 * ((1. / 2 + x * (1. / 6)) + x2 * tail);
  for (int i = 0; i < 6; ++i) power *= power;
  return power;
}

// NaN becomes 0 too. What only decays would become subnormal, and slow.
template <class Real>
NVCORE_INLINE Real unless_negligible(const Real& value) {
  return where(absolute(value) > 1e-30, value, 0);
}

template <class Real>
struct Model<Real>::Prediction {
  Factors<Real> factors;
  Real withheld;  // the part of the terms' effect that the limits kept out of the factors
  Real shared_weekday;
  std::array<Real, kMostTerms> terms;

  // The item's own forecast has a season, so it needs only what the other items show of the week.
  NVCORE_INLINE Real multiplier() const { return factors.all_terms * shared_weekday; }
};

template <class Real>
NVCORE_INLINE void Model<Real>::predict(std::size_t bundle, std::span<const Column> columns,
                                        const Outlook& outlook, Real& absorbed,
                                        Prediction& prediction) const {
  const std::size_t count = regression_.terms(), from_features = features_.size();
  const Bundle<Real>& members = bundles_[bundle];
  const Real* usual = usual_.data() + bundle * count;
  const Real* coefficients = regression_.coefficients(bundle);
  Real* terms = prediction.terms.data();

  const Real yearly = own_[bundle].yearly.next(outlook.moment, layout_.days_per_period, absorbed);
  const Real shared = write_patterns(layout_, outlook, members, yearly, terms + from_features);
  const std::size_t slot = bundle * layout_.season + outlook.moment.position;
  const Real weekday = (greater(weekday_sums_[slot], 0.0) + tuning::kWeekdayPrior * shared) /
                       (weekday_weights_[slot] + tuning::kWeekdayPrior);
  prediction.factors.weekday = weekday;
  prediction.shared_weekday = shared;
  std::fill_n(terms, from_features, 0);
  for (std::size_t lane = 0; lane < members.size && from_features > 0; ++lane) {
    features_.write({columns, outlook, members.items[lane]},
                    in_lane(prediction.factors.weekday, lane), one_lane(usual, lane),
                    one_lane(terms, lane));
  }

  Real by_features = own_[bundle].offset, unlimited = by_features;
  for (std::size_t j = 0; j < from_features; ++j) {
    terms[j] = where(is_known(terms[j]), terms[j], usual[j]);
    const auto acts = coefficients[j] != 0 && is_known(usual[j]);
    if (!in_any_lane(acts)) continue;
    // A wild value, such as a typing error, must not stay in the sums.
    const Real effect = coefficients[j] * (terms[j] - usual[j]);
    terms[j] = where(acts && effect != bounded(effect),
                     usual[j] + bounded(effect) / coefficients[j], terms[j]);
    const Real deviation = where(acts, terms[j] - usual[j], 0);
    unlimited += coefficients[j] * deviation;
    by_features += coefficients[j] * between(deviation, -outlook.farthest[j], outlook.farthest[j]);
  }
  Real by_patterns = 0;
  for (std::size_t j = from_features; j < count; ++j) by_patterns += coefficients[j] * terms[j];
  const Real by_all = bounded(by_features + by_patterns);
  prediction.factors.features = from_features > 0 ? exponential(bounded(by_features)) : 1;
  prediction.factors.all_terms = exponential(by_all);
  prediction.withheld = unlimited + by_patterns - by_all;
}

template <class Real>
NVCORE_INLINE Real Model<Real>::learn_period(std::size_t bundle, std::span<const Column> columns,
                                             const Outlook& outlook, const Record<Real>& record) {
  Own& own = own_[bundle];
  own.yearly.move_to(outlook.moment);
  const auto has_record = is_known(record.amount);
  if (!in_any_lane(has_record)) return 1;
  Prediction prediction;
  Real absorbed = own.absorbed;
  predict(bundle, columns, outlook, absorbed, prediction);
  own.absorbed = where(has_record, absorbed, own.absorbed);

  const auto has_sale = record.amount >= adaptive::kSmallestSale;
  const Real amount = where(has_sale, lesser(record.amount, adaptive::kLargestSale), 0);
  const auto is_new = own.baseline.age() == 0;
  const auto starts = is_new && has_sale;
  // An empty shelf teaches nothing.
  const auto learns = !is_new && has_record && (has_sale || record.censored == 0);
  Real gain = 1;
  if (in_any_lane(learns)) {
    const auto residuals =
        own.baseline.learn(learns, {amount, record.censored}, prediction.factors);
    credit(bundle, columns, outlook, prediction, residuals, learns);
    gain = where(learns, residuals.gain, 1);
  }
  if (in_any_lane(starts)) own.baseline.start(starts, amount, prediction.factors);
  update_means(bundle, prediction, gain, starts || learns);
  return prediction.multiplier();
}

// Tells every term and pattern what the record showed.
template <class Real>
NVCORE_INLINE void Model<Real>::credit(std::size_t bundle, std::span<const Column> columns,
                                       const Outlook& outlook, const Prediction& prediction,
                                       const Residuals<Real>& residuals,
                                       const FlagOf<Real>& lanes) {
  // The level has absorbed each term's recent mean, so only the rest could have been noticed.
  const std::size_t count = regression_.terms();
  const Real* coefficients = regression_.coefficients(bundle);
  const Real* recent = recent_.data() + bundle * count;
  std::array<Real, kMostTerms> deviations;
  Real explained = -prediction.withheld;
  for (std::size_t j = 0; j < count; ++j) {
    deviations[j] = unless_negligible(prediction.terms[j] - recent[j]);
    explained += coefficients[j] * deviations[j];
  }
  const Real response = residuals.error.sum + residuals.robust_weight * explained;
  regression_.sums(bundle).add(deviations.data(), residuals.robust_weight,
                               where(lanes, response, 0));

  if (bundle < sampled_) {
    for_lanes_where(lanes, [&](std::size_t lane) NVCORE_INLINE_LAMBDA {
      const std::size_t item = bundles_[bundle].items[lane];
      const Residuals<double> shown = residuals.of_lane(lane);
      patterns_.add(layout_, outlook, item, shown, in_lane(prediction.shared_weekday, lane));
      if (features_.size() == 0) return;
      features_.add({columns, outlook, item}, shown, one_lane<const Real>(deviations.data(), lane),
                    one_lane(coefficients, lane));
    });
  }
  if (layout_.days_per_period > 0) {
    own_[bundle].yearly.learn(outlook.moment,
                              residuals.surprise.as_one_period(tuning::kCalendarSize));
  }
  if (layout_.season > 1) {
    const std::size_t slot = bundle * layout_.season + outlook.moment.position;
    const auto weekday = residuals.weekday.as_one_period(tuning::kWeekdaySize);
    const Real kept = 1 - weekday.weight * (1 / tuning::kWeekdayMemory);
    weekday_weights_[slot] = kept * weekday_weights_[slot] + weekday.weight;
    weekday_sums_[slot] = kept * weekday_sums_[slot] + weekday.sum;
  }
}

template <class Real>
NVCORE_INLINE void Model<Real>::update_means(std::size_t bundle, const Prediction& prediction,
                                             const Real& gain, const FlagOf<Real>& lanes) {
  const std::size_t count = regression_.terms();
  Real* usual = usual_.data() + bundle * count;
  Real* recent = recent_.data() + bundle * count;
  if (Own& own = own_[bundle]; features_.size() > 0) {
    const Real* coefficients = regression_.coefficients(bundle);
    const Real usual_gain = greater(tuning::kUsualGain, 1 / own.baseline.age());
    Real offset = (1 - tuning::kOffsetDecay) * own.offset;
    for (std::size_t j = 0; j < features_.size(); ++j) {
      const auto is_first = lanes && !is_known(usual[j]);
      usual[j] = where(is_first, prediction.terms[j], usual[j]);
      recent[j] = where(is_first, prediction.terms[j], recent[j]);
      const Real step =
          where(lanes && is_known(usual[j]), usual_gain * (prediction.terms[j] - usual[j]), 0);
      usual[j] += step;
      offset += coefficients[j] * step;
    }
    own.offset = where(lanes, bounded(unless_negligible(offset)), own.offset);
  }
  const Real own_gain = where(lanes, gain, 0);
  for (std::size_t j = 0; j < count; ++j) {
    recent[j] += own_gain * unless_negligible(prediction.terms[j] - recent[j]);
  }
}

}  // namespace nvcore::effects
