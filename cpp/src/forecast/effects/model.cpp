#include "nvcore/detail/effects/model.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "forecast/effects/tuning.hpp"
#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::effects {
namespace {

Layout with_all_items_first(Layout layout) {
  layout.groupings.insert(layout.groupings.begin(), {std::vector<std::int32_t>(layout.items), 1});
  return layout;
}

std::vector<Prior> priors(const FeatureTerms& features, const Layout& layout) {
  std::vector<Prior> all = features.priors();
  all.resize(all.size() + SharedPatterns::term_count(layout),
             {tuning::kPatternThreshold, tuning::kWidestTrust});
  if (all.size() > Model::kMostTerms) {
    throw std::invalid_argument("there are too many features and groups to learn from");
  }
  return all;
}

// NaN becomes 0.
double bounded(double log_multiplier) {
  constexpr double kMost = tuning::kLargestLogMultiplier;
  return std::isnan(log_multiplier) ? 0 : std::clamp(log_multiplier, -kMost, kMost);
}

double days_or_one(const Layout& layout) { return std::max(layout.days_per_period, 1.0); }

}  // namespace

struct Model::Prediction {
  std::array<double, kMostTerms> terms;
  Baseline::Factors factors;
  double withheld;  // the part of the terms' effect that the limits kept out of the factors
  double shared_weekday;

  // The item's own forecast has a season, so it needs only what the other items show of the week.
  double multiplier() const { return factors.all_terms * shared_weekday; }
};

Model::Model(Layout layout)
    : layout_(with_all_items_first(std::move(layout))),
      features_(layout_),
      patterns_(layout_),
      regression_(priors(features_, layout_), layout_),
      items_(layout_.items),
      weekday_weights_(layout_.items * layout_.season),
      weekday_sums_(weekday_weights_) {
  std::vector<double> first = features_.first_usual();
  first.resize(regression_.terms());
  usual_.reserve(layout_.items * first.size());
  for (std::size_t item = 0; item < layout_.items; ++item) {
    usual_.insert(usual_.end(), first.begin(), first.end());
  }
  recent_ = usual_;
  for (const std::size_t item : layout_.sample) items_[item].is_sampled = true;
}

std::vector<Outlook> Model::outlooks(std::span<const Moment> moments) const {
  std::vector<Outlook> outlooks = patterns_.outlooks(layout_, moments);
  for (Outlook& outlook : outlooks) features_.describe(outlook);
  return outlooks;
}

void Model::predict(std::size_t item, std::span<const Column> columns, const Outlook& outlook,
                    double& absorbed, Prediction& prediction) const {
  const std::size_t count = regression_.terms(), from_features = features_.size();
  const double* usual = usual_.data() + item * count;
  const double* coefficients = regression_.coefficients(item);
  double* terms = prediction.terms.data();

  const double yearly = items_[item].yearly.next(outlook.moment, layout_.days_per_period, absorbed);
  const double shared =
      SharedPatterns::write_terms(layout_, outlook, item, yearly, terms + from_features);
  const std::size_t slot = item * layout_.season + outlook.moment.position;
  const double weekday = (std::max(weekday_sums_[slot], 0.0) + tuning::kWeekdayPrior * shared) /
                         (weekday_weights_[slot] + tuning::kWeekdayPrior);
  features_.write({columns, outlook, item, weekday, usual}, terms);

  double by_features = items_[item].offset, unlimited = by_features;
  for (std::size_t j = 0; j < from_features; ++j) {
    if (std::isnan(terms[j])) terms[j] = usual[j];
    if (coefficients[j] == 0 || std::isnan(usual[j])) continue;
    // A wild value, such as a typing error, must not stay in the sums.
    const double effect = coefficients[j] * (terms[j] - usual[j]);
    if (effect != bounded(effect)) terms[j] = usual[j] + bounded(effect) / coefficients[j];
    const double deviation = terms[j] - usual[j];
    unlimited += coefficients[j] * deviation;
    by_features +=
        coefficients[j] * std::clamp(deviation, -outlook.farthest[j], outlook.farthest[j]);
  }
  double by_patterns = 0;
  for (std::size_t j = from_features; j < count; ++j) by_patterns += coefficients[j] * terms[j];
  const double by_all = bounded(by_features + by_patterns);
  const auto exponential = [](double x) { return x == 0 ? 1 : std::exp(x); };
  prediction.factors = {weekday, exponential(bounded(by_features)), exponential(by_all)};
  prediction.withheld = unlimited + by_patterns - by_all;
  prediction.shared_weekday = shared;
}

void Model::multipliers(std::size_t item, std::span<const Column> columns,
                        std::span<const Outlook> outlooks, std::vector<double>& result) const {
  double absorbed = items_[item].absorbed;
  Prediction prediction;
  for (const Outlook& outlook : outlooks) {
    predict(item, columns, outlook, absorbed, prediction);
    result.push_back(prediction.multiplier());
  }
}

double Model::usual_multiplier(std::size_t item) const {
  return std::exp(bounded(items_[item].offset));
}

double Model::learn(std::size_t item, std::span<const Column> columns, const Outlook& outlook,
                    Record record) {
  Item& own = items_[item];
  Prediction prediction;
  predict(item, columns, outlook, own.absorbed, prediction);
  record.amount =
      record.amount < adaptive::kSmallestSale ? 0 : std::min(record.amount, adaptive::kLargestSale);
  if (record.censored && record.amount == 0) return prediction.multiplier();
  if (own.baseline.age() == 0) {
    own.baseline.start(record, prediction.factors);
    if (own.baseline.age() > 0) update_means(item, prediction, 1);
    return prediction.multiplier();
  }
  const Residuals residuals = own.baseline.learn(record, prediction.factors);

  // The level has absorbed each term's recent mean, so only the rest could have been noticed.
  const std::size_t count = regression_.terms();
  const double* coefficients = regression_.coefficients(item);
  std::array<double, kMostTerms> deviations;
  double explained = -prediction.withheld;
  for (std::size_t j = 0; j < count; ++j) {
    const double deviation = prediction.terms[j] - recent_[item * count + j];
    deviations[j] = std::abs(deviation) > 1e-30 ? deviation : 0;
    explained += coefficients[j] * deviations[j];
  }
  regression_.add(item, deviations.data(), residuals.robust_weight,
                  residuals.error.sum + residuals.robust_weight * explained);
  if (own.is_sampled) {
    patterns_.add(layout_, outlook, item, residuals, prediction.shared_weekday);
    features_.add({columns, outlook, item, 1, nullptr}, residuals, deviations.data(), coefficients);
  }
  if (layout_.days_per_period > 0) {
    own.yearly.learn(outlook.moment, residuals.surprise.as_one_period(tuning::kCalendarSize));
  }
  if (layout_.season > 1) {
    const std::size_t slot = item * layout_.season + outlook.moment.position;
    const Mean weekday = residuals.weekday.as_one_period(tuning::kWeekdaySize);
    const double kept = 1 - weekday.weight * (1 / tuning::kWeekdayMemory);
    weekday_weights_[slot] = kept * weekday_weights_[slot] + weekday.weight;
    weekday_sums_[slot] = kept * weekday_sums_[slot] + weekday.sum;
  }
  update_means(item, prediction, residuals.gain);
  return prediction.multiplier();
}

void Model::update_means(std::size_t item, const Prediction& prediction, double gain) {
  const std::size_t count = regression_.terms();
  double* usual = usual_.data() + item * count;
  double* recent = recent_.data() + item * count;
  const double* coefficients = regression_.coefficients(item);
  const double usual_gain = std::max(tuning::kUsualGain, 1 / items_[item].baseline.age());
  double offset = (1 - tuning::kOffsetDecay) * items_[item].offset;
  for (std::size_t j = 0; j < features_.size(); ++j) {
    if (std::isnan(usual[j])) usual[j] = recent[j] = prediction.terms[j];
    if (std::isnan(usual[j])) continue;
    const double step = usual_gain * (prediction.terms[j] - usual[j]);
    usual[j] += step;
    offset += coefficients[j] * step;
  }
  items_[item].offset = std::abs(offset) > 1e-30 ? bounded(offset) : 0;
  for (std::size_t j = 0; j < count; ++j) {
    const double deviation = prediction.terms[j] - recent[j];
    recent[j] += std::abs(deviation) > 1e-30 ? gain * deviation : 0;
  }
}

void Model::end_period(const Moment& moment) {
  patterns_.end_period(layout_, moment);
  features_.end_period();
  ++periods_;
}

// Refits are frequent while a few more periods can change much.
bool Model::is_due_a_refit() const {
  const double most = std::max(std::floor(tuning::kDaysBetweenRefits / days_or_one(layout_)), 1.0);
  return periods_ - last_refit_ >= std::min(1 + std::floor(last_refit_ / 14), most);
}

void Model::refit_shared() {
  const double memory =
      std::max(tuning::kMemoryInDays / days_or_one(layout_), tuning::kLeastMemory);
  kept_ = 1 / (1 + std::max(periods_ - last_refit_, 0.0) / memory);
  last_refit_ = periods_;
  regression_.refit_shared(layout_, patterns_.design_effects());
}

std::array<double, 3> Model::effect(std::size_t item, std::size_t feature, double value) const {
  return features_.effect(feature, value, usual_.data() + item * regression_.terms(),
                          regression_.coefficients(item));
}

// Only a single policy is saved, so there is one item and no calendar.
void Model::visit(const StateVisitor& visitor) {
  features_.visit(visitor);
  patterns_.visit(visitor);
  regression_.visit(visitor);
  items_[0].baseline.visit(visitor);
  visitor("offset", {&items_[0].offset, 1}, -tuning::kLargestLogMultiplier);
  visitor("usual", usual_, kNone);
  visitor("recent", recent_, kNone);
  visitor("weekday_weights", weekday_weights_, 0);
  visitor("weekday_sums", weekday_sums_, -kInfinity);
  visitor("periods", {&periods_, 1}, 0);
  visitor("last_refit", {&last_refit_, 1}, 0);
}

}  // namespace nvcore::effects
