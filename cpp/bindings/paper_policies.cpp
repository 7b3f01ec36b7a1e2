// What the papers' policies offer beyond the common methods.
#include "common.hpp"
#include "nvcore/policies/exp_weights.hpp"
#include "nvcore/policies/fixed_share.hpp"

namespace nvcore::bindings {
namespace {

const LevelWeights& weights_of(const PolicyHandle& handle) {
  if (handle.get().name() == FixedShare::kName) return handle.as<FixedShare>().weights();
  return handle.as<ExpWeights>().weights();
}

}  // namespace

void bind_paper_policies(py::module_ module) {
  module.def("probabilities", [](const PolicyHandle& handle) {
    return to_array(weights_of(handle).probabilities());
  });
  module.def("regret_bound", [](const PolicyHandle& handle) {
    const WeightTuning& tuning = weights_of(handle).tuning();
    return py::make_tuple(tuning.regret_bound(), tuning.bound_is_proved());
  });
  module.def("rates", [](const PolicyHandle& handle) {
    const WeightRates rates = weights_of(handle).rates();
    return py::make_tuple(rates.eta, rates.gamma, rates.alpha);
  });
}

}  // namespace nvcore::bindings
