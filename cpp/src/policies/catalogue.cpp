// Every policy that can be built by name.
#include "nvcore/policies/adaptive.hpp"
#include "nvcore/policies/base_stock.hpp"
#include "nvcore/policies/bayes_inflated.hpp"
#include "nvcore/policies/bayes_myopic.hpp"
#include "nvcore/policies/bayes_optimal.hpp"
#include "nvcore/policies/capped_base_stock.hpp"
#include "nvcore/policies/empirical_quantile.hpp"
#include "nvcore/policies/exp_weights.hpp"
#include "nvcore/policies/explore_exploit.hpp"
#include "nvcore/policies/fixed_share.hpp"
#include "nvcore/policies/kaplan_meier.hpp"
#include "nvcore/policies/lookahead.hpp"
#include "nvcore/policies/solved_policy.hpp"
#include "nvcore/policies/stochastic_gradient.hpp"
#include "nvcore/policies/up_and_down.hpp"
#include "nvcore/saved_state.hpp"

namespace nvcore {
namespace {

template <class... Kinds>
std::unique_ptr<Policy> make_one_of(std::string_view name, const Costs& costs,
                                    const Field& config) {
  std::unique_ptr<Policy> made;
  ((name == Kinds::kName && (made = std::make_unique<Kinds>(costs, Kinds::read_options(config)))) ||
   ...);
  return made;
}

}  // namespace

std::unique_ptr<Policy> make_policy(std::string_view name, const Costs& costs, const Json& config) {
  if (!config.as<Json::Object>()) throw WrongType("config must be an object");
  auto made = make_one_of<BaseStock, CappedBaseStock, EmpiricalQuantile, ExploreExploit, ExpWeights,
                          FixedShare, StochasticGradient, UpAndDown, Adaptive, KaplanMeier,
                          BayesMyopic, BayesOptimal, BayesInflated, Lookahead, SolvedPolicy>(
      name, costs, Field(config, ""));
  if (!made) {
    throw std::invalid_argument("no policy is called " + Json(std::string(name)).dump());
  }
  return made;
}

}  // namespace nvcore
