// Orders above the myopic level, by as much as adds a share `rho` of the remaining cost.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", equation (20), read as L(y) = C(a, S) + rho * V_observed(periods left, a, S). Every
// period counts towards the horizon, fitted and skipped ones too.
#pragma once

#include "nvcore/detail/bayes/order_plan.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class BayesInflated final : public PolicyBase<BayesInflated> {
 public:
  static constexpr std::string_view kName = "BayesInflated";

  struct Options {
    GammaWeibull prior;
    std::int64_t horizon = 0;
    double rho = 0;
    Feedback feedback = Feedback::sales();
  };

  BayesInflated(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::real),
        belief_(options.prior, costs),
        horizon_(options.horizon),
        rho_(options.rho),
        plan_(inflated_plan(options.prior, costs, horizon_, rho_)) {}

  const GammaWeibull& posterior() const { return belief_.posterior(); }

  Options options() const { return {belief_.prior(), horizon_, rho_, feedback()}; }
  static Options read_options(const Field& config) {
    return {GammaWeibull::read(config["prior"]), check_plan_horizon(config["horizon"].number()),
            config["rho"].number(), config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"prior", belief_.prior().json()},
                         {"horizon", horizon_},
                         {"rho", rho_},
                         {"feedback", feedback()}});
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
  double rho_;
  SharedPlan plan_;
};

}  // namespace nvcore
