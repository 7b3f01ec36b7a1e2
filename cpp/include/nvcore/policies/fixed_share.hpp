// Exponential weights that share a little weight among all levels, to follow shifting demand.
//
// Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand Data",
// section 3. Options are described in weight_tuning.hpp.
#pragma once

#include "nvcore/detail/weights/weighted_policy.hpp"

namespace nvcore {

class FixedShare final : public WeightedPolicy<FixedShare> {
 public:
  static constexpr std::string_view kName = "FixedShare";

  struct Options {
    std::vector<double> levels{};
    std::optional<double> horizon{};
    Feedback feedback = Feedback::sales();
    Tuning tuning = Tuning::experiment;
    std::optional<double> eta{};
    std::optional<double> gamma{};
    double switches = 1;
    std::optional<double> alpha{};
    std::uint64_t seed = 0;
  };

  FixedShare(const Costs& costs, Options o)
      : WeightedPolicy(WeightTuning(
            costs, {std::move(o.levels), o.horizon, o.feedback, o.tuning, o.eta, o.gamma, o.seed},
            Sharing{o.switches, o.alpha})) {}

  Options options() const {
    return joined(weights().tuning().options(), *weights().tuning().sharing());
  }
  static Options read_options(const Field& config) {
    return joined(WeightOptions::read(config),
                  {config["switches"].number(), config["alpha"].optional_number()});
  }
  Json config() const override {
    const WeightTuning& tuning = weights().tuning();
    Json::Object members = tuning.options().save();
    members["switches"] = tuning.sharing()->switches;
    members["alpha"] = tuning.sharing()->alpha;
    return members;
  }

 private:
  static Options joined(const WeightOptions& o, const Sharing& sharing) {
    return {o.levels, o.horizon,        o.feedback,    o.tuning, o.eta,
            o.gamma,  sharing.switches, sharing.alpha, o.seed};
  }
};

}  // namespace nvcore
