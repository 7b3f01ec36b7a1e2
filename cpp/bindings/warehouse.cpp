// The warehouse, its policy and its benchmark in hindsight. Tables cross flat, in row-major order.
#include "common.hpp"
#include "nvcore/warehouse/best_allocation.hpp"
#include "nvcore/warehouse/simulate.hpp"

namespace nvcore::bindings {
namespace {

using Weights = WarehouseExpWeights;
using Handle = Guarded<Weights>;

// Below this many steps of the recursion, releasing the GIL costs more than it gives.
constexpr std::size_t kLongPeriod = 100'000;

template <class Action>
auto for_a_period(Handle& handle, Action action) {
  Weights& policy = handle.get();
  return policy.grid().work() < kLongPeriod ? action(policy) : handle.without_gil(action);
}

Handle owned(const Weights& policy) { return Handle(std::make_unique<Weights>(policy)); }

py::tuple simulate_chain(const Handle& handle, const std::vector<DemandHandle>& handles,
                         const SimulationSettings& settings, const py::object& progress) {
  // A copy, so that other threads may go on using the template.
  const Weights policy = handle.get();
  std::vector<SharedDemand> demands;
  for (const DemandHandle& each : handles) demands.push_back(each.demand);
  return to_arrays([&] {
    const ReleasedGil released;
    return simulate(policy, demands, settings, watch(progress));
  }());
}

void bind_chain(py::module_& module) {
  py::class_<Retailer>(module, "Retailer").def(py::init<const Costs&, double>());
  py::class_<Warehouse>(module, "Warehouse")
      .def(py::init([](const py::dict& description) {
        return Warehouse::read(Field(to_json_value(description, ""), ""));
      }))
      .def("costs", [](const Warehouse& chain, const Doubles& allocations, const Doubles& demand) {
        return to_array(chain.costs(to_vector(allocations), to_vector(demand)));
      });
  module.def("best_allocation",
             [](const Warehouse& chain, const Doubles& demand, const py::object& levels) {
               const std::vector<double> table = to_vector(demand);
               const auto allowed = Field(to_json_value(levels, "levels"), "levels").numbers();
               Allocation best = [&] {
                 const ReleasedGil released;
                 return best_allocation(chain, table, allowed);
               }();
               return py::make_tuple(to_array(std::move(best.levels)), best.cost);
             });
}

}  // namespace

void bind_warehouse(py::module_ module) {
  bind_chain(module);
  py::class_<Handle>(module, "Weights")
      .def(py::init([](const Warehouse& chain, const py::dict& config) {
        return owned({chain, Weights::Options::read(Field(to_json_value(config, ""), ""))});
      }))
      .def("order",
           [](Handle& handle) {
             return to_array(for_a_period(handle, [](Weights& policy) { return policy.order(); }));
           })
      .def("observe",
           [](Handle& handle, const Doubles& sales) {
             const std::vector<double> sold = to_vector(sales);
             for_a_period(handle, [&](Weights& policy) { policy.observe(sold); });
           })
      .def("marginals",
           [](Handle& handle) {
             return to_array(
                 for_a_period(handle, [](Weights& policy) { return policy.marginals(); }));
           })
      .def("run",
           [](Handle& handle, const Doubles& demand) {
             const std::vector<double> table = to_vector(demand);
             return to_array(handle.without_gil(
                 [&](Weights& policy) { return policy.run(table, watch(Py_None)); }));
           })
      .def("skip", [](Handle& handle) { handle.get().skip(); })
      .def("reset",
           [](Handle& handle, std::optional<std::uint64_t> seed) { handle.get().reset(seed); })
      .def("to_json", [](const Handle& handle) { return handle.get().to_json(); })
      .def("warehouse",
           [](const Handle& handle) { return from_json_value(handle.get().warehouse().save()); })
      .def("config",
           [](const Handle& handle) { return from_json_value(handle.get().options().save()); })
      .def("eta", [](const Handle& handle) { return handle.get().eta(); })
      .def("gamma", [](const Handle& handle) { return handle.get().gamma(); })
      .def("periods", [](const Handle& handle) { return handle.get().periods(); })
      .def("simulate", simulate_chain);
}

}  // namespace nvcore::bindings
