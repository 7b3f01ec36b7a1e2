#include "forecast/effects/model.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "forecast/effects/model_period.hpp"
#include "kernels/wide_vectors.hpp"

namespace nvcore::effects {
namespace {

Layout with_all_items_first(Layout layout) {
  layout.groupings.insert(layout.groupings.begin(), {std::vector<std::int32_t>(layout.items), 1});
  return layout;
}

// The sample's items in their order, and then the others.
template <class Real>
std::vector<Bundle<Real>> bundles_of(const Layout& layout) {
  std::vector<bool> is_sampled(layout.items);
  for (const std::size_t item : layout.sample) is_sampled[item] = true;
  std::vector<std::size_t> others;
  for (std::size_t item = 0; item < layout.items; ++item) {
    if (!is_sampled[item]) others.push_back(item);
  }
  std::vector<Bundle<Real>> bundles;
  for (const std::span<const std::size_t> items : {std::span(layout.sample), {others}}) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (i % kLanesOf<Real> == 0) bundles.emplace_back().items.fill(items[i]);
      bundles.back().items[bundles.back().size++] = items[i];
    }
  }
  return bundles;
}

std::vector<Prior> priors(const FeatureTerms& features, const Layout& layout) {
  std::vector<Prior> all = features.priors();
  all.resize(all.size() + SharedPatterns::term_count(layout),
             {tuning::kPatternThreshold, tuning::kWidestTrust});
  if (all.size() > kMostTerms) {
    throw std::invalid_argument("there are too many features and groups to learn from");
  }
  return all;
}

double days_or_one(const Layout& layout) { return std::max(layout.days_per_period, 1.0); }

}  // namespace

template <class Real>
Model<Real>::Model(Layout layout)
    : layout_(with_all_items_first(std::move(layout))),
      bundles_(bundles_of<Real>(layout_)),
      sampled_((layout_.sample.size() + kLanesOf<Real> - 1) / kLanesOf<Real>),
      places_(layout_.items),
      features_(layout_),
      patterns_(layout_),
      regression_(priors(features_, layout_), layout_, bundles_.size()),
      own_(bundles_.size()),
      weekday_weights_(bundles_.size() * layout_.season),
      weekday_sums_(weekday_weights_) {
  std::vector<double> first = features_.first_usual();
  first.resize(regression_.terms());
  usual_.reserve(bundles_.size() * first.size());
  for (std::size_t bundle = 0; bundle < bundles_.size(); ++bundle) {
    usual_.insert(usual_.end(), first.begin(), first.end());
    for (std::size_t lane = 0; lane < bundles_[bundle].size; ++lane) {
      places_[bundles_[bundle].items[lane]] = {bundle, lane};
    }
  }
  recent_ = usual_;
}

template <class Real>
std::vector<Outlook> Model<Real>::outlooks(std::span<const Moment> moments) const {
  std::vector<Outlook> outlooks = patterns_.outlooks(layout_, moments);
  for (Outlook& outlook : outlooks) features_.describe(outlook);
  return outlooks;
}

template <class Real>
void Model<Real>::multipliers(std::size_t bundle, std::span<const Column> columns,
                              std::span<const Outlook> outlooks, std::vector<Real>& result) const {
  result.resize(outlooks.size());
  kernels::with_wide_vectors([&] {
    Real absorbed = own_[bundle].absorbed;
    Prediction prediction;
    for (std::size_t ahead = 0; ahead < outlooks.size(); ++ahead) {
      predict(bundle, columns, outlooks[ahead], absorbed, prediction);
      result[ahead] = prediction.multiplier();
    }
  });
}

template <class Real>
Real Model<Real>::learn(std::size_t bundle, std::span<const Column> columns, const Outlook& outlook,
                        const Record<Real>& record) {
  Real multiplier;
  kernels::with_wide_vectors([&] { multiplier = learn_period(bundle, columns, outlook, record); });
  return multiplier;
}

template <class Real>
void Model<Real>::end_period(const Moment& moment) {
  patterns_.end_period(layout_, moment);
  features_.end_period();
  ++periods_;
}

// Refits are frequent while a few more periods can change much.
template <class Real>
bool Model<Real>::is_due_a_refit() const {
  const double most = std::max(std::floor(tuning::kDaysBetweenRefits / days_or_one(layout_)), 1.0);
  return periods_ - last_refit_ >= std::min(1 + std::floor(last_refit_ / 14), most);
}

template <class Real>
const SharedFit& Model<Real>::refit_shared() {
  const double memory =
      std::max(tuning::kMemoryInDays / days_or_one(layout_), tuning::kLeastMemory);
  const double kept = 1 / (1 + std::max(periods_ - last_refit_, 0.0) / memory);
  last_refit_ = periods_;
  return regression_.refit_shared(layout_, {bundles_.data(), sampled_}, patterns_.design_effects(),
                                  kept);
}

template <class Real>
double Model<Real>::usual_multiplier(std::size_t item) const {
  return exponential(bounded(in_lane(own_[places_[item].bundle].offset, places_[item].lane)));
}

template <class Real>
std::array<double, 3> Model<Real>::effect(std::size_t item, std::size_t feature,
                                          double value) const {
  const auto [bundle, lane] = places_[item];
  return features_.effect(feature, value,
                          one_lane(usual_.data() + bundle * regression_.terms(), lane),
                          one_lane(regression_.coefficients(bundle), lane));
}

// Only a single policy is saved, so there is one item and no calendar.
template <class Real>
void Model<Real>::visit(const StateVisitor& visitor)
  requires(kLanesOf<Real> == 1)
{
  features_.visit(visitor);
  patterns_.visit(visitor);
  regression_.visit(visitor);
  own_[0].baseline.visit(visitor);
  visitor("offset", {&own_[0].offset, 1}, -tuning::kLargestLogMultiplier);
  visitor("usual", usual_, kNone);
  visitor("recent", recent_, kNone);
  visitor("weekday_weights", weekday_weights_, 0);
  visitor("weekday_sums", weekday_sums_, -kInfinity);
  visitor("periods", {&periods_, 1}, 0);
  visitor("last_refit", {&last_refit_, 1}, 0);
}

template class Model<double>;
template class Model<Lanes>;

}  // namespace nvcore::effects
