#include "nvcore/policies/bayes_myopic.hpp"

namespace nvcore {
namespace {

Units units_of(const BayesMyopic::Prior& prior) {
  const auto* finite = std::get_if<FinitePrior>(&prior);
  return finite ? finite->units() : Units::real;
}

std::variant<WeibullBelief, FiniteBelief> belief_of(const BayesMyopic::Prior& prior,
                                                    const Costs& costs) {
  if (const auto* finite = std::get_if<FinitePrior>(&prior)) return FiniteBelief(*finite, costs);
  return WeibullBelief(std::get<GammaWeibull>(prior), costs);
}

}  // namespace

BayesMyopic::BayesMyopic(const Costs& costs, const Options& options)
    : PolicyBase(costs, options.feedback, units_of(options.prior)),
      belief_(belief_of(options.prior, costs)) {}

BayesMyopic::Prior BayesMyopic::posterior() const {
  return std::visit([](const auto& belief) { return Prior(belief.posterior()); }, belief_);
}

BayesMyopic::Options BayesMyopic::options() const {
  return {std::visit([](const auto& belief) { return Prior(belief.prior()); }, belief_),
          feedback()};
}

BayesMyopic::Options BayesMyopic::read_options(const Field& config) {
  const Field prior = config["prior"];
  const auto* members = prior.json().as<Json::Object>();
  if (members && members->contains("candidates")) {
    return {FinitePrior::read(prior), config["feedback"].feedback()};
  }
  return {GammaWeibull::read(prior), config["feedback"].feedback()};
}

Json BayesMyopic::config() const {
  Json::Object config{{"feedback", feedback()}};
  config["prior"] = std::visit([](const auto& belief) { return belief.prior().json(); }, belief_);
  return config;
}

Json BayesMyopic::save() const {
  return std::visit([](const auto& belief) { return belief.save(); }, belief_);
}

void BayesMyopic::restore(const Field& state) {
  std::visit([&](auto& belief) { belief.restore(state, periods()); }, belief_);
}

}  // namespace nvcore
