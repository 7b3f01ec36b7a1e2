// Bayesian priors and their exact values. A GammaWeibull travels as (a, S, shape, unit).
#include <array>

#include "common.hpp"
#include "nvcore/bayes/special.hpp"
#include "nvcore/bayes/values.hpp"

namespace nvcore::bindings {
namespace {

using Parameters = std::array<double, 4>;

GammaWeibull prior_of(const Parameters& given) { return {given[0], given[1], given[2], given[3]}; }

py::tuple cost_and_order(PolicyValues& values) {
  return py::make_tuple(to_array(std::move(values.cost)), to_array(std::move(values.first_order)));
}

template <class Recursion>
auto interruptibly(Recursion recursion) {
  const py::none no_progress;
  const Watcher watcher = watch(no_progress);
  const py::gil_scoped_release release;
  return recursion(watcher);
}

void bind_gamma_weibull(py::module_& module) {
  module.def("mean", [](const Parameters& prior) { return prior_of(prior).mean(); });
  module.def("spread", [](const Parameters& prior) { return prior_of(prior).spread(); });
  module.def("a_with_spread", GammaWeibull::a_with_spread);
  module.def("update", [](const Parameters& prior, double sales, bool censored) {
    GammaWeibull belief = prior_of(prior);
    belief.update(check_quantity("sales", sales, Units::real), censored);
    return py::make_tuple(belief.a(), belief.S(), belief.shape(), belief.unit());
  });
  module.def("gamma_weibull_demand", [](const Parameters& prior, const Costs& costs) {
    return DemandHandle{gamma_weibull_demand(costs, prior_of(prior))};
  });
  module.def("incomplete_beta", [](double p, double q, double t) {
    const Shares shares = IncompleteBeta(check_positive("p", p), check_positive("q", q)).at(t);
    return py::make_tuple(shares.below, shares.above);
  });
}

void bind_values(py::module_& module) {
  module.attr("MAX_VALUES_HORIZON") = kMaxValuesHorizon;
  module.def("values", [](const Parameters& prior, const Costs& costs, std::int64_t horizon) {
    BayesValues values = interruptibly([&](const Watcher& watcher) {
      return bayes_values(prior_of(prior), costs, horizon, watcher);
    });
    return py::make_tuple(cost_and_order(values.observed), cost_and_order(values.myopic),
                          cost_and_order(values.optimal));
  });
  module.def("inflated_values",
             [](const Parameters& prior, const Costs& costs, std::int64_t horizon, double rho) {
               PolicyValues values = interruptibly([&](const Watcher& watcher) {
                 return inflated_values(prior_of(prior), costs, horizon, rho, watcher);
               });
               return cost_and_order(values);
             });
}

}  // namespace

void bind_bayes(py::module_ module) {
  bind_gamma_weibull(module);
  bind_values(module);
}

}  // namespace nvcore::bindings
