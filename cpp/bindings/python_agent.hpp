// Lets the replay loop step a policy written in Python. The GIL is held throughout.
#pragma once

#include "common.hpp"
#include "nvcore/detail/replay.hpp"

namespace nvcore::bindings {

// How to call such a policy, as _policies/replay.py works it out.
struct PythonCalls {
  py::object order;
  py::object observe;
  py::object skip;  // None if it cannot
  // What order() is given: this Inventory, kept up to date; else the stock on hand; else nothing.
  py::object inventory;
  bool takes_on_hand;
  bool takes_lost;
  bool takes_stock;
  double visible;  // lost sales
  // The built-in policy that `observe` is a method of, as in a subclass, or None.
  py::object built_in;
};

class PythonAgent final : public Agent {
 public:
  // With `whole` numbers, quantities are passed as int wherever they are whole.
  PythonAgent(PythonCalls calls, Units numbers);

  Decision decide(const Inventory& inventory) override;
  void learn(const Observation& shown) override;
  void skip() override;

 private:
  py::object to_python(double value) const;
  // The level of the built-in policy, if `order` is just what that asked for. Otherwise NaN.
  double level_behind(double order, const Inventory& inventory) const;

  PythonCalls calls_;
  Units numbers_;
  PolicyHandle* built_in_;
  py::object keywords_;
};

// observe() of a built-in policy while the replay loop is telling it of `handle.replayed`.
// Whatever a subclass leaves out of the call, the policy learns what really happened.
void observe_replayed(PolicyHandle& handle, double sales, std::optional<double> lost,
                      std::optional<double> stock);

}  // namespace nvcore::bindings
