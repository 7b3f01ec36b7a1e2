// The class behind every Python policy.
#include "common.hpp"
#include "nvcore/saved_state.hpp"
#include "nvcore/vector_target.hpp"
#include "nvcore/warehouse/exp_weights.hpp"

namespace nvcore::bindings {
namespace {

using Flags = py::array_t<bool, py::array::c_style | py::array::forcecast>;

void fit(PolicyHandle& handle, const Doubles& sales, const Doubles& stock, const Flags& sold_out,
         const Doubles& gaps) {
  const std::vector<double> sold = to_vector(sales), stocked = to_vector(stock),
                            skipped = to_vector(gaps);
  const std::span flags(sold_out.data(), static_cast<std::size_t>(sold_out.size()));
  for_periods(handle, sold.size(),
              [&](Policy& policy) { policy.fit({sold, stocked, flags, skipped}, watch(Py_None)); });
}

py::array_t<double> run(PolicyHandle& handle, const Doubles& demand, const InventoryHandle& opening,
                        const Doubles& gaps) {
  const std::vector<double> values = to_vector(demand), skipped = to_vector(gaps);
  const Inventory inventory = opening.get();
  return to_array(for_periods(handle, values.size(), [&](Policy& policy) {
    return policy.run(values, inventory, skipped, watch(Py_None));
  }));
}

// The name of the class that a saved state holds, and the core's object.
py::tuple read_saved(std::string_view text) {
  py::tuple found;
  unseal(text, [&](const Field& saved) {
    const std::string name = saved_class_name(saved);
    const auto keep = [&](auto object) {
      found = py::make_tuple(name, Guarded(std::move(object)));
    };
    if (name == Inventory::kName) {
      keep(std::make_unique<Inventory>(Inventory::read(saved["inventory"])));
    } else if (name == WarehouseExpWeights::kName) {
      keep(std::make_unique<WarehouseExpWeights>(WarehouseExpWeights::read(saved)));
    } else {
      keep(read_policy(saved));
    }
  });
  return found;
}

void bind_functions(py::module_& module) {
  module.def("visible_lost_sales", [](const py::object& feedback) {
    return Field(to_json_value(feedback, "feedback"), "feedback").feedback().visible();
  });
  module.def("read_saved", read_saved);
  module.def("vector_targets", vector_targets);
  module.def("vector_target", vector_target);
  module.def("set_vector_target", set_vector_target);
}

}  // namespace

void bind_policy(py::module_& module) {
  bind_functions(module);
  py::class_<PolicyHandle>(module, "Policy")
      .def(py::init([](const std::string& name, const Costs& costs, const py::dict& config) {
        return PolicyHandle(make_policy(name, costs, to_json_value(config, "")));
      }))
      .def(py::init([](const PolicyHandle& other) { return PolicyHandle(other.get().clone()); }))
      .def("_fit", fit, py::arg(), py::arg(), py::arg(), py::arg("gaps") = py::tuple())
      .def("_run", run, py::arg(), py::arg(), py::arg("gaps") = py::tuple())
      .def("_reset", [](PolicyHandle& handle,
                        std::optional<std::uint64_t> seed) { handle.get().reset(seed); })
      .def("_reseed",
           [](PolicyHandle& handle, std::uint64_t seed, std::uint64_t replication) {
             handle.get().reseed(Generator(seed, replication));
           })
      .def("_to_json", [](const PolicyHandle& handle) { return handle.get().to_json(); })
      .def("_name", [](const PolicyHandle& handle) { return std::string(handle.get().name()); })
      .def("_costs", [](const PolicyHandle& handle) { return Costs(handle.get().costs()); })
      .def("_config",
           [](const PolicyHandle& handle) { return from_json_value(handle.get().config()); })
      .def("_state",
           [](const PolicyHandle& handle) { return from_json_value(handle.get().state()); })
      .def("_feedback",
           [](const PolicyHandle& handle) { return from_json_value(handle.get().feedback()); })
      .def("_periods", [](const PolicyHandle& handle) { return handle.get().periods(); })
      .def("_takes_whole_units",
           [](const PolicyHandle& handle) { return handle.get().units() == Units::whole; })
      .def("_has_whole_levels",
           [](const PolicyHandle& handle) { return handle.get().has_whole_levels(); })
      .def("_tops_up",
           [](const PolicyHandle& handle, const InventoryHandle& inventory) {
             return handle.get().tops_up(inventory.get());
           })
      .def("_has_lanes", [](const PolicyHandle& handle) { return handle.get().has_lanes(); });
}

}  // namespace nvcore::bindings
