// Stocks the critical quantile of the predictive distribution of demand.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", equation (2). It counts whole units if every candidate of a FinitePrior does.
#pragma once

#include <variant>

#include "nvcore/bayes/finite_prior.hpp"
#include "nvcore/bayes/gamma_weibull.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class BayesMyopic final : public PolicyBase<BayesMyopic> {
 public:
  static constexpr std::string_view kName = "BayesMyopic";

  using Prior = std::variant<GammaWeibull, FinitePrior>;
  struct Options {
    Prior prior;
    Feedback feedback = Feedback::sales();
  };

  BayesMyopic(const Costs& costs, const Options& options);

  Prior posterior() const;

  Options options() const;
  static Options read_options(const Field& config);
  Json config() const override;

 private:
  friend PolicyBase;

  double choose() override { return level(); }
  bool could_choose(double held) const override { return is_same_level(held, level()); }
  double level() const {
    return std::visit([](const auto& belief) { return belief.myopic_level(); }, belief_);
  }
  void check(const Observation& period) const override {
    if (const auto* finite = std::get_if<FiniteBelief>(&belief_)) finite->check(period);
  }
  void learn(const Observation& period) override {
    std::visit([&](auto& belief) { belief.learn(period); }, belief_);
  }
  Json save() const override;
  void restore(const Field& state) override;

  std::variant<WeibullBelief, FiniteBelief> belief_;
};

}  // namespace nvcore
