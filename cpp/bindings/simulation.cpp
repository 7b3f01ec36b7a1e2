// Demands, the simulator and the benchmarks in hindsight.
#include "common.hpp"
#include "nvcore/hindsight.hpp"
#include "nvcore/simulate.hpp"
#include "python_player.hpp"

namespace nvcore::bindings {
namespace {

using Demands = std::vector<DemandHandle>;

std::vector<SharedDemand> unwrapped(const Demands& handles) {
  std::vector<SharedDemand> demands;
  for (const DemandHandle& handle : handles) demands.push_back(handle.demand);
  return demands;
}

void bind_demands(py::module_& module) {
  py::class_<DemandHandle>(module, "Demand");
  module.def("discrete_demand", [](const Costs& costs, const Doubles& probabilities, double first) {
    return DemandHandle{discrete_demand(costs, to_vector(probabilities), first)};
  });
  module.def("tabulated_demand", [](const Costs& costs, const Doubles& probabilities,
                                    const Doubles& values) {
    return DemandHandle{tabulated_demand(costs, to_vector(probabilities), to_vector(values))};
  });
  module.def("recorded_demand", [](const Costs& costs, const Doubles& demand, std::size_t rows) {
    return DemandHandle{recorded_demand(costs, to_vector(demand), rows)};
  });
  module.def("piecewise_demand",
             [](const Demands& pieces, const std::vector<std::int64_t>& periods) {
               return DemandHandle{piecewise_demand(unwrapped(pieces), periods)};
             });
  module.def("mixture_demand", [](const Demands& candidates, const Doubles& weights) {
    return DemandHandle{mixture_demand(unwrapped(candidates), to_vector(weights))};
  });
  module.def("panel_demand", [](const Demands& members, std::int64_t paths) {
    return DemandHandle{panel_demand(unwrapped(members), paths)};
  });
}

py::tuple simulate_compiled(const PolicyHandle& handle, const DemandHandle& demand,
                            const Plan& plan, const py::object& progress) {
  // A copy, so that other threads may go on using the template.
  const std::unique_ptr<Policy> policy = handle.get().clone();
  return to_arrays([&] {
    const py::gil_scoped_release release;
    return simulate(*policy, *demand.demand, plan, watch(progress));
  }());
}

// `fresh(seed, replication)` returns that replication's own copy of the policy.
py::tuple simulate_python(const py::function& fresh, const Costs& costs, double visible,
                          const DemandHandle& demand, Plan plan, const py::object& progress) {
  plan.threads = 1;
  const Feedback feedback = visible == kInfinity ? Feedback::demand() : Feedback::first(visible);
  std::int64_t replication = plan.first_replication;
  const auto start = [&](std::span<const Generator, kLanes>) {
    return std::make_unique<PythonPlayer>(fresh(plan.seed, replication++), feedback,
                                          demand.demand->units());
  };
  return to_arrays(simulate({costs, Units::real, 1, start}, *demand.demand, plan, watch(progress)));
}

void bind_hindsight(py::module_& module) {
  module.def("best_fixed", [](const Doubles& demand, const Costs& costs, const Doubles& levels) {
    const FixedLevel best = best_fixed(to_vector(demand), costs, to_vector(levels));
    return py::make_tuple(best.level, best.cost);
  });
  module.def("best_switching", [](const Doubles& demand, const Costs& costs, std::int64_t switches,
                                  const Doubles& levels) {
    const std::vector<double> values = to_vector(demand), allowed = to_vector(levels);
    LevelSequence best = [&] {
      const py::gil_scoped_release release;
      return best_switching(values, costs, switches, allowed, watch(Py_None));
    }();
    return py::make_tuple(to_array(std::move(best.levels)), best.cost);
  });
}

}  // namespace

void bind_simulation(py::module_ module) {
  bind_demands(module);
  bind_hindsight(module);
  py::class_<Plan>(module, "Plan")
      .def(py::init<std::vector<std::int64_t>, std::int64_t, std::uint64_t, Leftovers, std::int64_t,
                    std::int64_t, std::size_t>());
  module.def("simulate", simulate_compiled);
  module.def("simulate_python", simulate_python);
}

}  // namespace nvcore::bindings
