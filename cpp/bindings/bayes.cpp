// Bayesian priors and their exact values. A GammaWeibull travels as (a, S, shape, unit).
#include <array>
#include <cmath>

#include "common.hpp"
#include "nvcore/bayes/values.hpp"
#include "nvcore/detail/bayes/special.hpp"
#include "nvcore/policies/bayes_myopic.hpp"

namespace nvcore::bindings {
namespace {

using Parameters = std::array<double, 4>;

GammaWeibull prior_of(const Parameters& given) { return {given[0], given[1], given[2], given[3]}; }

py::tuple parameters_of(const GammaWeibull& prior) {
  return py::make_tuple(prior.a(), prior.S(), prior.shape(), prior.unit());
}

py::tuple cost_and_order(PolicyValues& values) {
  return py::make_tuple(to_array(std::move(values.cost)), to_array(std::move(values.first_order)));
}

template <class Recursion>
auto interruptibly(Recursion recursion) {
  const py::none no_progress;
  const Watcher watcher = watch(no_progress);
  const ReleasedGil released;
  return recursion(watcher);
}

void bind_gamma_weibull(py::module_& module) {
  module.def("mean", [](const Parameters& prior) { return prior_of(prior).mean(); });
  module.def("spread", [](const Parameters& prior) { return prior_of(prior).spread(); });
  module.def("a_with_spread", GammaWeibull::a_with_spread);
  module.def("update", [](const Parameters& prior, double sales, bool censored) {
    GammaWeibull belief = prior_of(prior);
    belief.update(check_quantity("sales", sales, Units::real), censored);
    return parameters_of(belief);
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

template <class Table>
Table read_table(const py::dict& table) {
  return Table(Field(to_json_value(table, "table"), "table"));
}

template <class Table, double (Table::*kFunction)(double) const>
py::array_t<double> at_each(const Table& table, const Doubles& points) {
  std::vector<double> values = to_vector(points);
  for (double& value : values) value = std::isnan(value) ? value : (table.*kFunction)(value);
  return to_array(std::move(values));
}

void bind_tables(py::module_& module) {
  py::class_<LogCurve>(module, "LogCurve")
      .def(py::init(&read_table<LogCurve>))
      .def("at", at_each<LogCurve, &LogCurve::at>);
  py::class_<Candidate>(module, "Candidate")
      .def(py::init(&read_table<Candidate>))
      .def("table", [](const Candidate& candidate) { return from_json_value(candidate.json()); })
      .def("log_mass", at_each<Candidate, &Candidate::log_mass>)
      .def("log_density", at_each<Candidate, &Candidate::log_density>)
      .def("log_above", at_each<Candidate, &Candidate::log_above>)
      .def("upper_quantile", at_each<Candidate, &Candidate::upper_quantile>);
}

py::object to_python(const BayesMyopic::Prior& prior) {
  if (const auto* finite = std::get_if<FinitePrior>(&prior)) return py::cast(FinitePrior(*finite));
  return parameters_of(std::get<GammaWeibull>(prior));
}

void bind_finite_prior(py::module_& module) {
  module.attr("MAX_CANDIDATES") = FinitePrior::kMaxCandidates;
  py::class_<FinitePrior>(module, "FinitePrior")
      .def(py::init<std::vector<Candidate>, std::vector<double>>())
      .def("candidates", [](const FinitePrior& prior) { return prior.candidates(); })
      .def("log_weights", [](const FinitePrior& prior) { return to_array(prior.log_weights()); })
      .def("updated", [](FinitePrior prior, double sales, bool censored) {
        const Evidence evidence{censored ? Evidence::at_least : Evidence::exactly,
                                check_quantity("sales", sales, prior.units())};
        prior.check(evidence);
        prior.update(evidence);
        return prior;
      });
  // Going through a configuration would give each policy its own copy of the tables.
  module.def("myopic_policy", [](const Costs& costs, const FinitePrior& prior, py::object shown) {
    const Feedback feedback = Field(to_json_value(shown, "feedback"), "feedback").feedback();
    return PolicyHandle(
        std::make_unique<BayesMyopic>(costs, BayesMyopic::Options{prior, feedback}));
  });
  module.def("myopic_prior", [](const PolicyHandle& handle) {
    return to_python(handle.as<BayesMyopic>().options().prior);
  });
  module.def("myopic_posterior", [](const PolicyHandle& handle) {
    return to_python(handle.as<BayesMyopic>().posterior());
  });
}

}  // namespace

void bind_bayes(py::module_ module) {
  bind_tables(module);
  bind_finite_prior(module);
  bind_gamma_weibull(module);
  bind_values(module);
}

}  // namespace nvcore::bindings
