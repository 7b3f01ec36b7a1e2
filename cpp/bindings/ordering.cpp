// What the order rule expects of an order, and the exact optimum.
#include "ordering.hpp"

#include "nvcore/policies/adaptive.hpp"
#include "nvcore/solve.hpp"

namespace nvcore::bindings {
namespace {

py::tuple plan_order(PolicyHandle& handle, const InventoryHandle& opening,
                     const std::vector<bool>& closed, std::optional<double> quantity) {
  if (quantity) check_quantity("quantity", *quantity, Units::real);
  const Inventory inventory = opening.get();
  const Adaptive& policy = handle.as<Adaptive>();
  const ordering::OrderPlan plan = handle.without_gil([&](Policy&) {
    const double order = quantity ? *quantity : policy.planned_order(inventory, closed);
    return policy.order_rule(inventory, closed).plan(order);
  });
  return py::make_tuple(plan.order, plan.arrives, plan.lasts, plan.demand, plan.shortage,
                        plan.waste, plan.sell_out, plan.service);
}

py::array_t<double> order_savings(PolicyHandle& handle, const InventoryHandle& opening,
                                  const Doubles& array, const std::vector<bool>& closed) {
  const std::vector<double> quantities = to_vector(array);
  const Inventory inventory = opening.get();
  const Adaptive& policy = handle.as<Adaptive>();
  return to_array(handle.without_gil(
      [&](Policy&) { return policy.order_rule(inventory, closed).savings(quantities); }));
}

py::tuple solve_exactly(const InventoryHandle& terms, const Doubles& array, std::int64_t first,
                        const Costs& costs, std::int64_t lot, std::size_t threads,
                        const py::function& report) {
  const Inventory inventory = terms.get();
  const std::vector<double> probabilities = to_vector(array);
  const auto progress = [&](double share) {
    const HeldGil held;
    if (surviving_exit(PyErr_CheckSignals) != 0) throw py::error_already_set();
    call_python(report, {py::float_(share)});
  };
  const Solution solution = [&] {
    const ReleasedGil released;
    return solve(inventory, probabilities, costs, {first, lot, threads, progress});
  }();
  return py::make_tuple(solution.cost, PolicyHandle(solution.policy.clone()), solution.states);
}

}  // namespace

void bind_ordering(py::module_ module) {
  module.def("plan_order", plan_order);
  module.def("order_savings", order_savings);
  module.def("solve", solve_exactly);
}

}  // namespace nvcore::bindings
