// Orders above the myopic level, by as much as adds a share `rho` of the remaining cost.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", equation (20), read as L(y) = C(a, S) + rho * V_observed(periods left, a, S). Every
// period counts towards the horizon, fitted and skipped ones too.
#pragma once

#include "nvcore/detail/bayes/horizon_policy.hpp"

namespace nvcore {

class BayesInflated final : public HorizonPolicy<BayesInflated> {
 public:
  static constexpr std::string_view kName = "BayesInflated";

  struct Options {
    GammaWeibull prior;
    std::int64_t horizon = 0;
    double rho = 0;
    Feedback feedback = Feedback::sales();
  };

  BayesInflated(const Costs& costs, Options options)
      : HorizonPolicy(costs, options.feedback, options.prior,
                      inflated_orders(options.prior, costs, options.horizon, options.rho)),
        options_(options) {}

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {GammaWeibull::read(config["prior"]), check_table_horizon(config["horizon"].number()),
            config["rho"].number(), config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"prior", options_.prior.json()},
                         {"horizon", options_.horizon},
                         {"rho", options_.rho},
                         {"feedback", feedback()}});
  }

 private:
  Options options_;
};

}  // namespace nvcore
