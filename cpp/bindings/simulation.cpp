// Demands, the simulator and the benchmarks in hindsight.
#include "common.hpp"
#include "nvcore/hindsight.hpp"
#include "nvcore/simulate.hpp"
#include "python_agent.hpp"

namespace nvcore::bindings {
namespace {

using Demands = std::vector<DemandHandle>;

std::vector<SharedDemand> unwrapped(const Demands& handles) {
  std::vector<SharedDemand> demands;
  for (const DemandHandle& handle : handles) demands.push_back(handle.demand);
  return demands;
}

// One replication's demand, as the simulator draws it.
py::array_t<double> draw_path(const DemandHandle& demand, std::uint64_t seed,
                              std::uint64_t replication, std::size_t periods) {
  check_between("periods", static_cast<double>(periods), 0, demand.demand->max_periods());
  check_between("replication", static_cast<double>(replication), 0,
                demand.demand->max_replications() - 1);
  const std::unique_ptr<DemandPath> path = demand.demand->path({seed, replication});
  std::vector<double> drawn(periods);
  for (std::size_t first = 0; first < periods; first += kBlockPeriods) {
    path->draw(static_cast<std::int64_t>(first),
               {&drawn[first], std::min(kBlockPeriods, periods - first)});
  }
  return to_array(std::move(drawn));
}

void bind_demands(py::module_& module) {
  py::class_<DemandHandle>(module, "Demand")
      .def("is_whole",
           [](const DemandHandle& self) { return self.demand->units() == Units::whole; })
      .def("draw_path", draw_path);
  module.def("discrete_demand", [](const Costs& costs, const Doubles& probabilities, double first) {
    return DemandHandle{discrete_demand(costs, to_vector(probabilities), first)};
  });
  module.def("tabulated_demand", [](const Costs& costs, const Doubles& probabilities,
                                    const Doubles& values) {
    return DemandHandle{tabulated_demand(costs, to_vector(probabilities), to_vector(values))};
  });
  module.def("recorded_demand",
             [](const Costs& costs, const Doubles& demand, std::size_t rows, std::uint64_t first) {
               return DemandHandle{recorded_demand(costs, to_vector(demand), rows, first)};
             });
  module.def("piecewise_demand",
             [](const Demands& pieces, const std::vector<std::int64_t>& periods) {
               return DemandHandle{piecewise_demand(unwrapped(pieces), periods)};
             });
  module.def("mixture_demand", [](const Demands& candidates, const Doubles& weights) {
    return DemandHandle{mixture_demand(unwrapped(candidates), to_vector(weights))};
  });
  module.def("panel_demand", [](const Demands& members, std::int64_t paths, std::uint64_t first) {
    return DemandHandle{panel_demand(unwrapped(members), paths, first)};
  });
}

py::tuple simulate_compiled(const PolicyHandle& handle, const DemandHandle& demand,
                            const SimulationSettings& settings, const py::object& progress) {
  // A copy, so that other threads may go on using the template.
  const std::unique_ptr<Policy> policy = handle.get().clone();
  return to_arrays([&] {
    const ReleasedGil released;
    return simulate(*policy, *demand.demand, settings, watch(progress));
  }());
}

// `fresh(seed, replication)` returns the calls of that replication's own copy of the policy.
py::tuple simulate_python(const py::function& fresh, const Costs& costs, const DemandHandle& demand,
                          SimulationSettings settings, const py::object& progress) {
  settings.threads = 1;
  std::int64_t replication = settings.first_replication;
  const auto start = [&](std::span<const Generator, kLanes>) {
    auto calls =
        call_python(fresh, {py::int_(settings.seed), py::int_(replication++)}).cast<PythonCalls>();
    return replication_of(std::make_shared<PythonAgent>(std::move(calls), demand.demand->units()),
                          settings.opening());
  };
  return to_arrays(
      simulate({costs, Units::real, 1, start}, *demand.demand, settings, watch(progress)));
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
      const ReleasedGil released;
      return best_switching(values, costs, switches, allowed, watch(Py_None));
    }();
    return py::make_tuple(to_array(std::move(best.levels)), best.cost);
  });
}

}  // namespace

void bind_simulation(py::module_ module) {
  bind_demands(module);
  bind_hindsight(module);
  py::class_<SimulationSettings>(module, "Settings")
      .def(
          py::init([](std::vector<std::int64_t> checkpoints, std::int64_t replications,
                      std::uint64_t seed, const InventoryHandle& inventory, std::int64_t group_size,
                      std::int64_t first_replication, std::size_t threads) {
            return SimulationSettings{
                std::move(checkpoints), replications, seed,           Leftovers::perish, group_size,
                first_replication,      threads,      inventory.get()};
          }));
  module.def("benchmark_costs", [](const Costs& costs, const InventoryHandle& inventory) {
    return benchmark_costs(costs, inventory.get());
  });
  module.def("simulate", simulate_compiled);
  module.def("simulate_python", simulate_python);
}

}  // namespace nvcore::bindings
