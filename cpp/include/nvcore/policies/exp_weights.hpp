// Exponential weights over a set of levels, with an estimator that works on censored sales.
//
// Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand Data",
// section 2. Options are described in weight_tuning.hpp.
#pragma once

#include "nvcore/detail/weights/weighted_policy.hpp"

namespace nvcore {

class ExpWeights final : public WeightedPolicy<ExpWeights> {
 public:
  static constexpr std::string_view kName = "ExpWeights";
  using Options = WeightOptions;

  ExpWeights(const Costs& costs, Options options)
      : WeightedPolicy(WeightTuning(costs, std::move(options), std::nullopt)) {}

  const Options& options() const { return weights().tuning().options(); }
  static Options read_options(const Field& config) { return WeightOptions::read(config); }
  Json config() const override { return options().save(); }
};

}  // namespace nvcore
