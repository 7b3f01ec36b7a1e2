// The policy of least expected cost over a horizon, for Weibull demand with a Gamma prior.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", sections 4.1 and 6.1. Every period counts towards the horizon, fitted and skipped ones
// too. The plan assumes that lost sales go unseen, unless the feedback shows them all.
#pragma once

#include "nvcore/detail/bayes/order_plan.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class BayesOptimal final : public PolicyBase<BayesOptimal> {
 public:
  static constexpr std::string_view kName = "BayesOptimal";

  struct Options {
    GammaWeibull prior;
    std::int64_t horizon = 0;
    Feedback feedback = Feedback::sales();
  };

  BayesOptimal(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::real),
        belief_(options.prior, costs),
        horizon_(check_plan_horizon(static_cast<double>(options.horizon))),
        // When all demand is seen there is nothing to explore for, and each period stands alone.
        plan_(optimal_plan(options.prior, costs, feedback() == Feedback::demand() ? 1 : horizon_)) {
  }

  const GammaWeibull& posterior() const { return belief_.posterior(); }

  Options options() const { return {belief_.prior(), horizon_, feedback()}; }
  static Options read_options(const Field& config) {
    return {GammaWeibull::read(config["prior"]), check_plan_horizon(config["horizon"].number()),
            config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object(
        {{"prior", belief_.prior().json()}, {"horizon", horizon_}, {"feedback", feedback()}});
  }

 private:
  friend PolicyBase;

  double choose() override { return plan_->level(belief_, periods()); }
  bool could_choose(double level) const override {
    return is_same_level(level, plan_->level(belief_, periods()));
  }
  void learn(const Observation& period) override { belief_.learn(period); }
  Json save() const override { return belief_.save(); }
  void restore(const Field& state) override { belief_.restore(state, periods()); }

  WeibullBelief belief_;
  std::int64_t horizon_;
  SharedPlan plan_;
};

}  // namespace nvcore
