// What the binding files share: a guarded handle on a core object, and conversions.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <span>
#include <vector>

#include "gil.hpp"
#include "nvcore/demand.hpp"
#include "nvcore/detail/parallel.hpp"
#include "nvcore/policy.hpp"
#include "nvcore/summary.hpp"

namespace nvcore::bindings {

namespace py = pybind11;

// A period of the replay loop, as far as its feedback shows it.
struct ShownPeriod {
  double stock, sales, lost;
  Feedback feedback;
};

// Owns an object that some calls use with the GIL released. `busy_` changes only under the GIL,
// so a second thread gets an error instead of a race.
template <class T>
class Guarded {
 public:
  explicit Guarded(std::unique_ptr<T> object) : object_(std::move(object)) {}

  // Use the reference at once: running any Python code lets another thread in.
  T& get() const {
    if (busy_) [[unlikely]] {
      throw std::runtime_error("this object is in use by another thread: give each its own copy");
    }
    return *object_;
  }

  template <class Kind>
  Kind& as() const {
    if (auto* found = dynamic_cast<Kind*>(&get())) return *found;
    throw WrongType("this is not the right kind of policy for that call");
  }

  template <class Action>
  auto without_gil(Action action) {
    T& object = get();
    busy_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> clear(&busy_, [](bool* busy) { *busy = false; });
    const ReleasedGil released;
    return action(object);
  }

  // For a policy: set while the replay loop is in its observe(). See python_agent.hpp.
  const ShownPeriod* replayed = nullptr;

 private:
  std::unique_ptr<T> object_;
  bool busy_ = false;
};

using PolicyHandle = Guarded<Policy>;
using InventoryHandle = Guarded<Inventory>;

template <class Action>
auto for_periods(PolicyHandle& handle, std::size_t periods, Action action) {
  // Below this, releasing the GIL costs more than the work.
  constexpr std::size_t kManyPeriods = 64;
  return periods < kManyPeriods ? action(handle.get()) : handle.without_gil(action);
}

struct DemandHandle {
  SharedDemand demand;
};

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

// A copy, because another thread could change the array between its check and its use.
inline std::vector<double> to_vector(const Doubles& array) {
  return {array.data(), array.data() + array.size()};
}
py::array_t<double> to_array(std::vector<double> values);

// A row per field, and a column per record.
template <class Record>
py::array_t<double> to_table(const std::vector<Record>& records,
                             std::initializer_list<double std::type_identity_t<Record>::*> fields) {
  py::array_t<double> table({fields.size(), records.size()});
  double* cell = table.mutable_data();
  for (const auto field : fields) {
    for (const Record& record : records) *cell++ = record.*field;
  }
  return table;
}

// Any single real number. Errors mention `name`.
double to_number(const char* name, py::handle value);
// Whether it is a bool, of Python or of NumPy.
bool is_flag(py::handle value);
// An int if it is whole.
py::object from_quantity(double value);

// None, bool, real numbers, str, dict and other iterables. Errors mention `name`.
Json to_json_value(py::handle value, const std::string& name);
// Whole numbers become int.
py::object from_json_value(const Json& value);

// Checks for Ctrl-C, then calls `progress` with the work done unless it is None. `progress` must
// outlive the watcher.
Watcher watch(py::handle progress);

// (mean, squared deviations) as [group, checkpoint, measure] arrays, and the final regrets.
py::tuple to_arrays(Summary summary);

void bind_inventory(py::module_& module);
void bind_policy(py::module_& module);
void bind_fast_calls(py::module_& module);
void bind_paper_policies(py::module_ module);
void bind_simulation(py::module_ module);
void bind_adaptive(py::module_ module);
void bind_bayes(py::module_ module);
void bind_warehouse(py::module_ module);
void bind_batch(py::module_ module);

}  // namespace nvcore::bindings

// pybind11 would hand raw memory to a method of an object made by __new__ alone.
namespace pybind11::detail {
template <class T>
class type_caster<nvcore::bindings::Guarded<T>>
    : public type_caster_base<nvcore::bindings::Guarded<T>> {
 public:
  bool load(handle source, bool convert) {
    if (this->typeinfo && PyObject_TypeCheck(source.ptr(), this->typeinfo->type) &&
        !reinterpret_cast<instance*>(source.ptr())
             ->get_value_and_holder(this->typeinfo)
             .holder_constructed()) {
      throw type_error("this object is not initialised: its __init__ was never called");
    }
    return type_caster_base<nvcore::bindings::Guarded<T>>::load(source, convert);
  }
};
}  // namespace pybind11::detail
