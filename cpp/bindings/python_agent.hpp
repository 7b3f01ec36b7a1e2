// Lets the replay loop step a policy written in Python. The GIL is held throughout.
#pragma once

#include "common.hpp"
#include "nvcore/detail/replay.hpp"

namespace nvcore::bindings {

// How to call such a policy, as _policies/agents.py works it out.
struct PythonCalls {
  py::object order;
  py::object observe;
  py::object skip;  // None if it cannot
  // What order() is given: this Inventory, kept up to date; else the stock on hand; else nothing.
  py::object inventory;
  bool takes_on_hand;
  bool takes_stock;
  double visible;  // lost sales
};

class PythonAgent final : public Agent {
 public:
  // With `whole` numbers, quantities are passed as int wherever they are whole.
  PythonAgent(PythonCalls calls, Units numbers)
      : Agent(calls.visible == kInfinity ? Feedback::demand() : Feedback::first(calls.visible),
              Units::real),
        calls_(std::move(calls)),
        numbers_(numbers) {}

  Decision decide(const Inventory& inventory) override {
    if (!calls_.inventory.is_none()) {
      calls_.inventory.cast<InventoryHandle&>().get() = inventory;
      return {.order = quantity(calls_.order(calls_.inventory))};
    }
    // It knows nothing of a backlog or of order days, so the inventory settles those.
    const double on_hand = std::max(inventory.position(), 0.0);
    const py::object order =
        calls_.takes_on_hand ? calls_.order(to_python(on_hand)) : calls_.order();
    return {.level = on_hand + quantity(order)};
  }

  void learn(const Observation& shown) override {
    const py::object sales = to_python(std::min(shown.seen, shown.stock));
    const auto observe = [&](const auto&... seen) {
      if (!calls_.takes_stock) return calls_.observe(seen...);
      return calls_.observe(seen..., py::arg("stock") = to_python(shown.stock));
    };
    calls_.visible == 0 ? observe(sales) : observe(sales, to_python(shown.lost));
  }

  void skip() override {
    if (!calls_.skip.is_none()) calls_.skip();
  }

 private:
  py::object to_python(double value) const {
    return numbers_ == Units::whole ? from_quantity(value) : py::float_(value);
  }

  static double quantity(const py::object& result) {
    static const std::string name = "the result of order()";
    const Json value = to_json_value(result, name);
    return check_quantity(name, Field(value, name).number(), Units::real);
  }

  PythonCalls calls_;
  Units numbers_;
};

}  // namespace nvcore::bindings
