// The model of effects: a multiplier for each item and period, from the features known in advance
// and from the patterns that items share. It learns from censored sales, period by period, and an
// item's own forecast learns the rest. docs/features.md has the method.
#pragma once

#include "nvcore/detail/effects/feature_terms.hpp"
#include "nvcore/detail/effects/regression.hpp"

namespace nvcore::effects {

// In each period, ask for its outlook, call learn() with each record, and then end_period().
// An item outside the sample changes nothing shared, so it may catch up later with the same
// outlooks, on any thread, as long as that is before its own next refit.
class Model {
 public:
  static constexpr std::size_t kMostTerms = 400;

  explicit Model(Layout layout);

  const Layout& layout() const { return layout_; }
  bool is_sampled(std::size_t item) const { return items_[item].is_sampled; }
  const Baseline& baseline(std::size_t item) const { return items_[item].baseline; }

  // For consecutive periods, of which the first is the coming one.
  std::vector<Outlook> outlooks(std::span<const Moment> moments) const;
  // Appends one for each outlook.
  void multipliers(std::size_t item, std::span<const Column> columns,
                   std::span<const Outlook> outlooks, std::vector<double>& result) const;
  // With every feature at its usual value, and no shared pattern.
  double usual_multiplier(std::size_t item) const;
  // Returns the multiplier that the period had.
  double learn(std::size_t item, std::span<const Column> columns, const Outlook& outlook,
               Record record);
  void end_period(const Moment& moment);

  // Coefficients change only in a refit: refit_shared(), and then refit_item() for each item.
  bool is_due_a_refit() const;
  void refit_shared();
  void refit_item(std::size_t item) { regression_.refit_item(layout_, item, kept_); }

  // See FeatureTerms::effect().
  std::array<double, 3> effect(std::size_t item, std::size_t feature, double value) const;

  void reserve_codes(std::size_t feature, std::size_t count) {
    features_.reserve_codes(feature, count);
  }
  void visit(const StateVisitor& visitor);

 private:
  struct Item {
    Baseline baseline;
    // Keeps the multiplier from moving when only the usual values do.
    double offset = 0;
    double absorbed = 0;  // see YearlyPattern
    bool is_sampled = false;
    YearlyPattern yearly;
  };
  struct Prediction;

  void predict(std::size_t item, std::span<const Column> columns, const Outlook& outlook,
               double& absorbed, Prediction& prediction) const;
  void update_means(std::size_t item, const Prediction& prediction, double gain);

  Layout layout_;  // with all items as its first grouping
  FeatureTerms features_;
  SharedPatterns patterns_;
  Regression regression_;
  std::vector<Item> items_;
  // By item and term: the long-run mean, and the recent one that the item's level has absorbed.
  std::vector<double> usual_, recent_;
  std::vector<double> weekday_weights_, weekday_sums_;  // by item and position
  double periods_ = 0;
  double last_refit_ = 0;
  double kept_ = 1;  // the share of the past that the refit under way keeps
};

}  // namespace nvcore::effects
