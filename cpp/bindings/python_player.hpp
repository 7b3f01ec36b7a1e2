// Lets the simulator step a policy written in Python. The GIL is held throughout.
#pragma once

#include "common.hpp"

namespace nvcore::bindings {

class PythonPlayer final : public Cohort {
 public:
  PythonPlayer(const py::object& policy, Feedback feedback, Units units)
      : order_(policy.attr("order")),
        observe_(policy.attr("observe")),
        feedback_(feedback),
        units_(units) {}

  void play(const Stretch& block) override {
    const bool carries = block.leftovers != Leftovers::perish;
    const Feedback shown = block.leftovers == Leftovers::backlog ? Feedback::demand() : feedback_;
    double& on_hand = *block.on_hand;
    for (std::size_t t = 0; t < block.periods; ++t) {
      const double stock = on_hand + quantity(carries ? order_(to_python(on_hand)) : order_());
      // Its level is not on show when it orders nothing, so the stock stands in.
      block.level[t] = block.stock[t] = stock;
      const double sales = std::min(block.demand[t], stock);
      if (shown == Feedback::sales()) {
        observe_(to_python(sales));
      } else {
        const Observation period =
            censor(stock, stock, sales, block.demand[t] - sales, shown, units_);
        const double lost = shown == Feedback::stockout() ? period.exceeded : period.seen - sales;
        observe_(to_python(sales), to_python(lost));
      }
      if (carries) on_hand = stock - sales;
    }
  }

 private:
  py::object to_python(double value) const {
    return units_ == Units::whole ? from_json_value(value) : py::float_(value);
  }

  static double quantity(const py::object& result) {
    static const std::string name = "the result of order()";
    const Json value = to_json_value(result, name);
    return check_quantity(name, Field(value, name).number(), Units::real);
  }

  py::object order_;
  py::object observe_;
  Feedback feedback_;
  Units units_;
};

}  // namespace nvcore::bindings
