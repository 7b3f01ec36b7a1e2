// Orders the critical quantile of the Kaplan-Meier estimate of demand.
//
// Huh, Levi, Rusmevichientong and Orlin, "Adaptive Data-Driven Inventory Control with Censored
// Demand Based on Kaplan-Meier Estimator". Where the estimate never reaches the critical ratio,
// because the largest value seen was a sell-out, it stocks twice that value, and at least
// `initial` and 1.
#pragma once

#include "nvcore/detail/forecast/product_limit.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class KaplanMeier final : public PolicyBase<KaplanMeier> {
 public:
  static constexpr std::string_view kName = "KaplanMeier";

  struct Options {
    double initial;  // the level until something has been seen
    Feedback feedback = Feedback::sales();
  };

  KaplanMeier(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::whole),
        share_(costs.quantile_threshold()),
        options_(options) {
    check_quantity("initial", options.initial, Units::whole);
  }

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {config["initial"].number(), config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"initial", options_.initial}, {"feedback", feedback()}});
  }

 private:
  friend PolicyBase;

  double best_level() const {
    if (estimate_.empty()) return options_.initial;
    if (const auto quantile = estimate_.quantile(share_)) return *quantile;
    return std::min(std::max({2 * estimate_.largest(), options_.initial, 1.0}), kMaxWhole);
  }

  double choose() override { return best_level(); }
  bool could_choose(double level) const override { return level == best_level(); }
  void learn(const Observation& period) override {
    estimate_.add(std::min(period.seen, kMaxWhole), period.censored);
  }

  Json save() const override { return estimate_.save(); }
  void restore(const Field& state) override { estimate_ = adaptive::ProductLimit::restore(state); }

  double share_;
  adaptive::ProductLimit estimate_;
  Options options_;
};

}  // namespace nvcore
