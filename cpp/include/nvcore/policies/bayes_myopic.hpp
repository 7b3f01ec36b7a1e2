// Stocks the critical quantile of the predictive distribution of demand.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", equation (2).
#pragma once

#include "nvcore/bayes/gamma_weibull.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class BayesMyopic final : public PolicyBase<BayesMyopic> {
 public:
  static constexpr std::string_view kName = "BayesMyopic";

  struct Options {
    GammaWeibull prior;
    Feedback feedback = Feedback::sales();
  };

  BayesMyopic(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::real), belief_(options.prior, costs) {}

  const GammaWeibull& posterior() const { return belief_.posterior(); }

  Options options() const { return {belief_.prior(), feedback()}; }
  static Options read_options(const Field& config) {
    return {GammaWeibull::read(config["prior"]), config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"prior", belief_.prior().json()}, {"feedback", feedback()}});
  }

 private:
  friend PolicyBase;

  double choose() override { return belief_.myopic_level(); }
  bool could_choose(double level) const override {
    return is_same_level(level, belief_.myopic_level());
  }
  void learn(const Observation& period) override { belief_.learn(period); }
  Json save() const override { return belief_.save(); }
  void restore(const Field& state) override { belief_.restore(state, periods()); }

  WeibullBelief belief_;
};

}  // namespace nvcore
