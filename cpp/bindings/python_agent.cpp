#include "python_agent.hpp"
#include <cmath>

namespace nvcore::bindings {
namespace {

double order_quantity(const py::object& result) {
  static const std::string name = "the result of order()";
  const Json value = to_json_value(result, name);
  return check_quantity(name, Field(value, name).number(), Units::real);
}

// Attaches a period to a policy, if there is one, for as long as it lives.
class ReplayedScope {
 public:
  ReplayedScope(PolicyHandle* handle, const ShownPeriod& period) : handle_(handle) {
    if (handle_) handle_->replayed = &period;
  }
  ~ReplayedScope() {
    if (handle_) handle_->replayed = nullptr;
  }
  ReplayedScope(const ReplayedScope&) = delete;

 private:
  PolicyHandle* handle_;
};

}  // namespace

PythonAgent::PythonAgent(PythonCalls calls, Units numbers)
    : Agent(calls.visible == kInfinity ? Feedback::demand() : Feedback::first(calls.visible),
            Units::real),
      calls_(std::move(calls)),
      numbers_(numbers),
      built_in_(calls_.built_in.is_none() ? nullptr : &calls_.built_in.cast<PolicyHandle&>()) {
  if (calls_.takes_stock) keywords_ = py::make_tuple("stock");
}

Agent::Decision PythonAgent::decide(const Inventory& inventory) {
  if (!calls_.inventory.is_none()) {
    calls_.inventory.cast<InventoryHandle&>().get() = inventory;
    const double order = order_quantity(call_python(calls_.order, {calls_.inventory}));
    const double level = level_behind(order, inventory);
    return std::isnan(level) ? Decision{.order = order} : Decision{.level = level};
  }
  // It knows nothing of a backlog or of order days, so the inventory settles those.
  const double on_hand = std::max(inventory.position(), 0.0);
  const double order =
      order_quantity(calls_.takes_on_hand ? call_python(calls_.order, {to_python(on_hand)})
                                          : call_python(calls_.order, {}));
  const double level = level_behind(order, inventory);
  return {.level = std::isnan(level) ? on_hand + order : level};
}

double PythonAgent::level_behind(double order, const Inventory& inventory) const {
  if (!built_in_ || !built_in_->get().tops_up(inventory)) return kNone;
  const double level = built_in_->get().chosen_level();
  if (std::isnan(level)) return kNone;
  const double asked = calls_.inventory.is_none()
                           ? std::max(level - std::max(inventory.position(), 0.0), 0.0)
                           : inventory.order_up_to(level);
  return order == asked ? level : kNone;
}

void PythonAgent::learn(const Observation& shown) {
  const ShownPeriod period{shown.stock, std::min(shown.seen, shown.stock), shown.lost, feedback};
  const ReplayedScope scope(built_in_, period);
  const py::object sales = to_python(period.sales), lost = to_python(period.lost);
  if (calls_.takes_stock) {
    const py::object stock = to_python(period.stock);
    calls_.takes_lost ? call_python(calls_.observe, {sales, lost, stock}, keywords_)
                      : call_python(calls_.observe, {sales, stock}, keywords_);
  } else {
    calls_.takes_lost ? call_python(calls_.observe, {sales, lost})
                      : call_python(calls_.observe, {sales});
  }
}

void PythonAgent::skip() {
  if (!calls_.skip.is_none()) call_python(calls_.skip, {});
}

py::object PythonAgent::to_python(double value) const {
  return numbers_ == Units::whole ? from_quantity(value) : py::float_(value);
}

void observe_replayed(PolicyHandle& handle, double sales, std::optional<double> lost,
                      std::optional<double> stock) {
  Policy& policy = handle.get();
  const ShownPeriod& real = *std::exchange(handle.replayed, nullptr);
  if (sales == real.sales && stock.value_or(real.stock) == real.stock &&
      lost.value_or(real.lost) == real.lost) {
    policy.commit(policy.prepare_exact(sales, real.lost, real.stock, real.feedback));
  } else {
    // The subclass has changed the figures on purpose.
    policy.observe(sales, lost, stock || sales > real.stock ? stock : real.stock);
  }
}

}  // namespace nvcore::bindings
