// Costs, Inventory, and the replay of recorded demand through one.
#include "common.hpp"
#include "python_agent.hpp"
#include "trajectory.hpp"

namespace nvcore::bindings {
namespace {

py::tuple to_tuple(const Period& period) {
  return py::make_tuple(from_quantity(period.stock), from_quantity(period.sales),
                        from_quantity(period.lost), from_quantity(period.left),
                        from_quantity(period.expired));
}

py::array_t<double> replay_compiled(PolicyHandle& handle, const InventoryHandle& opening,
                                    const Doubles& demand, const Doubles& gaps) {
  const std::vector<double> values = to_vector(demand), skipped = to_vector(gaps);
  const Inventory inventory = opening.get();
  return to_trajectory(for_periods(handle, values.size(), [&](Policy& policy) {
    return replay(policy, inventory, values, skipped, watch(Py_None));
  }));
}

py::array_t<double> replay_python(const PythonCalls& calls, const InventoryHandle& opening,
                                  const Doubles& demand, const Doubles& gaps) {
  PythonAgent agent(calls, Units::whole);
  return to_trajectory(replay(agent, opening.get(), to_vector(demand), to_vector(gaps)));
}

// Orders up to a given level for each record.
class GivenLevels final : public Agent {
 public:
  explicit GivenLevels(std::vector<double> levels)
      : Agent(Feedback::sales(), Units::real), levels_(std::move(levels)) {}

  Decision decide(const Inventory&) override { return {.level = levels_.at(record_)}; }
  void learn(const Observation&) override { ++record_; }
  void skip() override {}

 private:
  std::vector<double> levels_;
  std::size_t record_ = 0;
};

py::array_t<double> replay_levels(const Doubles& levels, const InventoryHandle& opening,
                                  const Doubles& demand, const Doubles& gaps) {
  GivenLevels agent(to_vector(levels));
  return to_trajectory(replay(agent, opening.get(), to_vector(demand), to_vector(gaps)));
}

// The units left and the units lost, for each pair of stock and demand.
py::tuple left_and_lost(const Doubles& stock, const Doubles& demand) {
  if (stock.size() != demand.size()) throw std::invalid_argument("the lengths must agree");
  py::array_t<double> left(stock.size()), lost(stock.size());
  double *lefts = left.mutable_data(), *losts = lost.mutable_data();
  const double *stocks = stock.data(), *demands = demand.data();
  for (py::ssize_t t = 0, count = stock.size(); t < count; ++t) {
    const Period period = meet_demand(stocks[t], demands[t]);
    lefts[t] = period.left;
    losts[t] = period.lost;
  }
  return py::make_tuple(left, lost);
}

// For an agent that is stepped from outside: (stock, sales, visible lost sales, profit).
py::tuple play_level(InventoryHandle& handle, double level, double demand, double visible,
                     const Costs& costs) {
  Inventory& inventory = handle.get();
  const Costs rates = inventory.rates(costs);
  double shown_lost = 0;
  Period period = play_period(inventory, UpTo<double>{level}, demand, visible, Units::real,
                              [&](const Observation& shown) { shown_lost = shown.lost; });
  period.lost = 0;
  return py::make_tuple(period.stock, period.sales, shown_lost,
                        rates.stockout() * period.sales - rates.of(period));
}

void bind_costs(py::module_& module) {
  py::class_<Costs>(module, "Costs")
      .def(py::init([](double holding, double stockout, double waste, const std::string& basis) {
        const Json described = Json(Costs(holding, stockout, waste)).with("basis", basis);
        return Field(described, "").costs();
      }))
      .def("describe", [](const Costs& costs) { return from_json_value(costs); })
      .def_property_readonly("quantile_threshold", &Costs::quantile_threshold);
}

}  // namespace

void bind_inventory(py::module_& module) {
  bind_costs(module);
  using Handle = InventoryHandle;
  const auto handle_of = [](Inventory inventory) {
    return Handle(std::make_unique<Inventory>(std::move(inventory)));
  };
  py::class_<Handle>(module, "Inventory")
      .def(py::init([=](const py::dict& options) {
        return handle_of(Inventory::read(Field(to_json_value(options, ""), "")));
      }))
      .def(py::init([=](const Handle& other) { return handle_of(other.get()); }))
      .def("_step",
           [](Handle& self, py::handle order, py::handle demand) {
             const double ordered = to_number("order", order), wanted = to_number("demand", demand);
             return to_tuple(self.get().step(ordered, wanted));
           })
      .def("_play_level", play_level)
      .def("_options", [](const Handle& self) { return from_json_value(self.get().save()); })
      .def("_to_json", [](const Handle& self) { return self.get().to_json(); })
      .def("_on_hand", [](const Handle& self) { return from_quantity(self.get().on_hand()); })
      .def("_position", [](const Handle& self) { return from_quantity(self.get().position()); })
      .def("_can_order", [](const Handle& self) { return self.get().can_order(); })
      .def("_is_whole", [](const Handle& self) { return self.get().is_whole(); })
      .def("_is_from_leftovers", [](const Handle& self) { return self.get().is_from_leftovers(); })
      .def("_is_instant", [](const Handle& self) { return self.get().leftovers().has_value(); })
      .def("_rates",
           [](const Handle& self, const Costs& costs) { return self.get().rates(costs); });
  py::class_<PythonCalls>(module, "PythonCalls")
      .def(py::init<py::object, py::object, py::object, py::object, bool, bool, bool, double,
                    py::object>());
  module.def("replay", replay_compiled);
  module.def("replay_python", replay_python);
  module.def("replay_levels", replay_levels);
  module.def("left_and_lost", left_and_lost);
}

}  // namespace nvcore::bindings
