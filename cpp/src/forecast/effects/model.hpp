// The model of effects: a multiplier for each item and period, from the features known in advance
// and from the patterns that items share. It learns from censored sales, period by period, and an
// item's own forecast learns the rest. docs/features.md has the method.
#pragma once

#include "forecast/effects/baseline.hpp"
#include "forecast/effects/feature_terms.hpp"
#include "forecast/effects/regression.hpp"

namespace nvcore::effects {

inline constexpr std::size_t kMostTerms = 400;

// `Real` is a double for a single policy, and Lanes for a table, whose items it learns a bundle at
// a time. What an item learns does not depend on the others in its bundle.
//
// In each period, ask for its outlook, call learn() for each bundle, and then end_period(). A
// bundle outside the sample changes nothing shared, so it may catch up later, on any thread, with
// the same outlooks and refits.
template <class Real>
class Model {
 public:
  explicit Model(Layout layout);

  const Layout& layout() const { return layout_; }
  const std::vector<Bundle<Real>>& bundles() const { return bundles_; }
  // How many bundles the sample has. They come first.
  std::size_t sampled() const { return sampled_; }

  // For consecutive periods, of which the first is the coming one.
  std::vector<Outlook> outlooks(std::span<const Moment> moments) const;
  // Gives one for each outlook.
  void multipliers(std::size_t bundle, std::span<const Column> columns,
                   std::span<const Outlook> outlooks, std::vector<Real>& result) const;
  // Returns the multiplier that the period had, in the lanes with a record.
  Real learn(std::size_t bundle, std::span<const Column> columns, const Outlook& outlook,
             const Record<Real>& record);
  void end_period(const Moment& moment);

  // Coefficients change only in a refit: refit_shared(), and then refit_own() for each bundle.
  bool is_due_a_refit() const;
  const SharedFit& refit_shared();
  void refit_own(std::size_t bundle, const SharedFit& shared) {
    regression_.refit_own(layout_, bundle, bundles_[bundle], shared);
  }

  Standing standing(std::size_t item) const {
    return own_[places_[item].bundle].baseline.standing(places_[item].lane);
  }
  // With every feature at its usual value, and no shared pattern.
  double usual_multiplier(std::size_t item) const;
  // See FeatureTerms::effect().
  std::array<double, 3> effect(std::size_t item, std::size_t feature, double value) const;

  void reserve_codes(std::size_t feature, std::size_t count) {
    features_.reserve_codes(feature, count);
  }
  void visit(const StateVisitor& visitor)
    requires(kLanesOf<Real> == 1);

 private:
  struct Place {
    std::size_t bundle;
    std::size_t lane;
  };
  struct Own {
    Baseline<Real> baseline;
    // Keeps the multiplier from moving when only the usual values do.
    Real offset = 0;
    Real absorbed = 0;  // see YearlyPattern
    YearlyPattern<Real> yearly;
  };

  // Every period: model_period.hpp.
  struct Prediction;
  inline void predict(std::size_t bundle, std::span<const Column> columns, const Outlook& outlook,
                      Real& absorbed, Prediction& prediction) const;
  inline Real learn_period(std::size_t bundle, std::span<const Column> columns,
                           const Outlook& outlook, const Record<Real>& record);
  inline void credit(std::size_t bundle, std::span<const Column> columns, const Outlook& outlook,
                     const Prediction& prediction, const Residuals<Real>& residuals,
                     const FlagOf<Real>& lanes);
  inline void update_means(std::size_t bundle, const Prediction& prediction, const Real& gain,
                           const FlagOf<Real>& lanes);

  Layout layout_;  // with all items as its first grouping
  std::vector<Bundle<Real>> bundles_;
  std::size_t sampled_;
  std::vector<Place> places_;  // by item
  FeatureTerms features_;
  SharedPatterns patterns_;
  Regression<Real> regression_;
  std::vector<Own> own_;  // by bundle
  // By bundle and term: the long-run mean, and the recent one that the item's level has absorbed.
  std::vector<Real> usual_, recent_;
  std::vector<Real> weekday_weights_, weekday_sums_;  // by bundle and position
  double periods_ = 0;
  double last_refit_ = 0;
};

}  // namespace nvcore::effects
