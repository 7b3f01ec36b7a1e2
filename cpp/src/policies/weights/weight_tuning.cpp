#include "nvcore/detail/weights/weight_tuning.hpp"

#include <cmath>

#include "policies/weights/doubling.hpp"

namespace nvcore {

WeightOptions WeightOptions::read(const Field& config) {
  return {config["levels"].numbers(),
          config["horizon"].optional_number(),
          config["feedback"].feedback(),
          static_cast<Tuning>(config["tuning"].choice({"experiment", "theorem"})),
          config["eta"].optional_number(),
          config["gamma"].optional_number(),
          config["seed"].seed()};
}

Json::Object WeightOptions::save() const {
  return {{"levels", levels},
          {"horizon", horizon},
          {"feedback", feedback},
          {"tuning", tuning == Tuning::theorem ? "theorem" : "experiment"},
          {"eta", eta},
          {"gamma", gamma},
          {"seed", Json::seed(seed)}};
}

WeightTuning::WeightTuning(const Costs& costs, WeightOptions options,
                           std::optional<Sharing> sharing)
    : costs_(costs), options_(std::move(options)), sharing_(sharing) {
  options_.levels = sorted_levels(std::move(options_.levels), Units::whole);
  cost_range_ = std::max(options_.levels.back(), 1.0) * costs.larger();
  one_over_levels_ = 1 / static_cast<double>(options_.levels.size());
  if (options_.horizon) {
    check_quantity("horizon", check_positive("horizon", *options_.horizon), Units::whole);
  }
  if (options_.eta) check_positive("eta", *options_.eta);
  if (options_.gamma) check_between("gamma", *options_.gamma, 0, 1);
  if (sharing) {
    check_quantity("switches", check_positive("switches", sharing->switches), Units::whole);
    if (sharing->alpha) check_between("alpha", *sharing->alpha, 0, 1);
  }
}

// The logarithm by which censoring inflates the estimator's second moment.
double WeightTuning::variance_factor(double horizon) const {
  const auto levels = static_cast<double>(options_.levels.size());
  return std::log(2 * cost_range_ * horizon * levels * levels * levels + levels + 2);
}

double WeightTuning::complexity(double horizon) const {
  const auto levels = static_cast<double>(options_.levels.size());
  return sharing_ ? sharing_->switches * std::log(levels * horizon) : std::log(levels);
}

WeightRates WeightTuning::rates(double updates) const {
  const double horizon = horizon_to_tune_for(options_.horizon, updates);
  const double spread = options_.tuning == Tuning::theorem
                            ? complexity(horizon) / variance_factor(horizon)
                            : (sharing_ ? sharing_->switches : 1) *
                                  std::log(static_cast<double>(options_.levels.size()));
  return {options_.eta.value_or(std::sqrt(spread / horizon) / (2 * cost_range_)),
          options_.gamma.value_or(std::min(1 / (2 * cost_range_ * horizon), 1.0)),
          sharing_ ? sharing_->alpha.value_or(1 / horizon) : 0,
          options_.horizon ? kInfinity : horizon};
}

double WeightTuning::regret_bound() const {
  if (!options_.horizon) {
    throw std::invalid_argument("regret_bound needs a horizon: the theorems assume a known one");
  }
  const double horizon = *options_.horizon;
  const auto levels = static_cast<double>(options_.levels.size());
  return 4 * cost_range_ * std::sqrt(horizon * complexity(horizon) * variance_factor(horizon)) +
         2 * cost_range_ * std::sqrt(horizon * std::log(levels)) + (sharing_ ? 2 : 1);
}

}  // namespace nvcore
