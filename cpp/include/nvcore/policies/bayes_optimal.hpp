// The policy of least expected cost over a horizon, for Weibull demand with a Gamma prior.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", sections 4.1 and 6.1. Every period counts towards the horizon, fitted and skipped ones
// too. Its orders assume that lost sales go unseen, unless the feedback shows them all.
#pragma once

#include "nvcore/detail/bayes/horizon_policy.hpp"

namespace nvcore {

class BayesOptimal final : public HorizonPolicy<BayesOptimal> {
 public:
  static constexpr std::string_view kName = "BayesOptimal";

  struct Options {
    GammaWeibull prior;
    std::int64_t horizon = 0;
    Feedback feedback = Feedback::sales();
  };

  BayesOptimal(const Costs& costs, Options options)
      : HorizonPolicy(costs, options.feedback, options.prior, orders_for(costs, options)),
        options_(options) {}

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {GammaWeibull::read(config["prior"]), check_table_horizon(config["horizon"].number()),
            config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"prior", options_.prior.json()},
                         {"horizon", options_.horizon},
                         {"feedback", feedback()}});
  }

 private:
  static SharedOrderTable orders_for(const Costs& costs, const Options& options) {
    check_table_horizon(static_cast<double>(options.horizon));
    // When all demand is seen there is nothing to explore for, and each period stands alone.
    const bool myopic = options.feedback == Feedback::demand();
    return optimal_orders(options.prior, costs, myopic ? 1 : options.horizon);
  }

  Options options_;
};

}  // namespace nvcore
