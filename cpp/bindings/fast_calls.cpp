// order(), observe() and skip() as METH_FASTCALL descriptors: pybind11's own dispatch would cost
// several times the work of most policies.
#include <array>

#include "python_agent.hpp"

namespace nvcore::bindings {
namespace {

[[gnu::noinline]] PolicyHandle& unusual_handle(PyObject* self) {
  return py::cast<PolicyHandle&>(py::handle(self));
}

// CPython has checked that `self` is a Policy, but not that it was initialised.
[[gnu::always_inline]] inline PolicyHandle& handle_of(PyObject* self) {
  const auto* instance = reinterpret_cast<py::detail::instance*>(self);
  if (instance->simple_layout && instance->simple_holder_constructed) [[likely]] {
    return *static_cast<PolicyHandle*>(instance->simple_value_holder[0]);
  }
  return unusual_handle(self);
}

[[gnu::always_inline]] inline Policy& policy_of(PyObject* self) { return handle_of(self).get(); }

inline double number(const char* name, PyObject* value) {
  if (PyLong_Check(value)) {
    int overflow;
    const long whole = PyLong_AsLongAndOverflow(value, &overflow);
    if (overflow == 0) return static_cast<double>(whole);
  } else if (PyFloat_Check(value)) {
    return PyFloat_AS_DOUBLE(value);
  }
  return to_number(name, value);
}

inline std::optional<double> optional_number(const char* name, PyObject* value) {
  if (!value || value == Py_None) return std::nullopt;
  return number(name, value);
}

struct Signature {
  const char* method;
  std::array<const char*, 3> names;
  Py_ssize_t positional;
};
using Arguments = std::array<PyObject*, 3>;

[[gnu::noinline]] void match_keywords(const Signature& signature, Arguments& matched,
                                      PyObject* const* values, PyObject* keywords) {
  for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(keywords); ++i) {
    PyObject* const keyword = PyTuple_GET_ITEM(keywords, i);
    const auto found = std::ranges::find_if(signature.names, [&](const char* name) {
      return name && PyUnicode_CompareWithASCIIString(keyword, name) == 0;
    });
    const auto slot = static_cast<std::size_t>(found - signature.names.begin());
    if (slot == matched.size() || matched[slot]) {
      throw WrongType(std::string(signature.method) + "() got " +
                      (slot == matched.size() ? "an unexpected keyword" : "two values for") +
                      " argument " + std::string(py::repr(keyword)));
    }
    matched[slot] = values[i];
  }
}

[[noreturn]] void refuse_count(const Signature& signature, Py_ssize_t count) {
  throw WrongType(std::string(signature.method) + "() takes at most " +
                  std::to_string(signature.positional) + " positional arguments, got " +
                  std::to_string(count));
}

[[gnu::always_inline]] inline Arguments match(const Signature& signature, PyObject* const* values,
                                              Py_ssize_t count, PyObject* keywords) {
  if (count > signature.positional) refuse_count(signature, count);
  Arguments matched{count > 0 ? values[0] : nullptr, count > 1 ? values[1] : nullptr, nullptr};
  if (keywords) match_keywords(signature, matched, values + count, keywords);
  return matched;
}

PyObject* translate_exception() {
  // No C++ exception, so the interpreter is ending this thread: see gil.hpp.
  if (!std::current_exception()) sleep_until_exit();
  py::detail::try_translate_exceptions();
  return nullptr;
}

constexpr const char* kFlagWarning =
    "lost is True, but this policy's feedback promises how many sales were lost. Demand is taken "
    "to be above the stock by an unknown amount, and policies that need the count will order too "
    "little: pass the number, or use a policy with feedback=\"stockout\"";

PyTypeObject* inventory_type = nullptr;

inline PyObject* order_result(const Policy& policy, double units) {
  const bool whole = policy.units() == Units::whole ||
                     (policy.has_whole_levels() && is_quantity(units, Units::whole));
  return whole ? PyLong_FromLongLong(static_cast<long long>(units)) : PyFloat_FromDouble(units);
}

[[gnu::noinline]] PyObject* order_for_inventory(PyObject* self, PyObject* given) {
  const Inventory& inventory = py::cast<InventoryHandle&>(py::handle(given)).get();
  Policy& policy = policy_of(self);
  return order_result(policy, policy.order(inventory));
}

[[gnu::noinline]] void set_features(py::handle self, py::handle features) {
  if (!py::hasattr(self, "set_features")) throw WrongType("only Adaptive takes features");
  self.attr("set_features")(features);
}

// Arguments are converted before the policy is fetched: converting one can run Python code.
PyObject* fast_order(PyObject* self, PyObject* const* values, Py_ssize_t count,
                     PyObject* keywords) try {
  static constexpr Signature kSignature{"order", {"on_hand", "inventory", "features"}, 1};
  const Arguments matched = match(kSignature, values, count, keywords);
  if (matched[0] && matched[1]) throw WrongType("order() takes on_hand or inventory, not both");
  if (matched[2] && matched[2] != Py_None) set_features(self, matched[2]);
  PyObject* const given = matched[0] ? matched[0] : matched[1];
  if (given && !PyLong_Check(given) && !PyFloat_CheckExact(given) &&
      PyObject_TypeCheck(given, inventory_type)) {
    return order_for_inventory(self, given);
  }
  const double on_hand = given ? number("on_hand", given) : 0;
  Policy& policy = policy_of(self);
  return order_result(policy, policy.order(on_hand));
} catch (...) {
  return translate_exception();
}

// For lost sales of 1 under a feedback that counts them, which may have been given as a flag.
[[gnu::noinline]] void observe_one_or_flag(PyObject* self, double sales, PyObject* lost,
                                           std::optional<double> stock) {
  if (!is_flag(lost)) return policy_of(self).observe(sales, 1.0, stock);
  policy_of(self).prepare_flagged(sales, true, stock);  // a refused call needs no warning
  if (PyErr_WarnEx(PyExc_UserWarning, kFlagWarning, 1) != 0) throw py::error_already_set();
  policy_of(self).observe(sales, true, stock);
}

PyObject* fast_observe(PyObject* self, PyObject* const* values, Py_ssize_t count,
                       PyObject* keywords) try {
  static constexpr Signature kSignature{"observe", {"sales", "lost", "stock"}, 2};
  const Arguments given = match(kSignature, values, count, keywords);
  if (!given[0]) throw WrongType("observe() needs the argument 'sales'");
  const double sales = number("sales", given[0]);
  const auto lost = optional_number("lost", given[1]), stock = optional_number("stock", given[2]);
  PolicyHandle& handle = handle_of(self);
  if (handle.replayed) [[unlikely]] {
    observe_replayed(handle, sales, lost, stock);
  } else if (handle.get().feedback().visible() > 1 && lost == 1 && !PyLong_CheckExact(given[1]))
      [[unlikely]] {
    observe_one_or_flag(self, sales, given[1], stock);
  } else {
    handle.get().observe(sales, lost, stock);
  }
  Py_RETURN_NONE;
} catch (...) {
  return translate_exception();
}

PyObject* fast_skip(PyObject* self, PyObject*) try {
  policy_of(self).skip();
  Py_RETURN_NONE;
} catch (...) {
  return translate_exception();
}

template <class Function>
PyCFunction erased(Function* function) {
  return reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(function));
}

PyMethodDef methods[] = {
    {"order", erased(fast_order), METH_FASTCALL | METH_KEYWORDS,
     "order($self, /, on_hand=0, *, features=None)\n--\n\n"
     "Return the units to order: the level less `on_hand`, never negative.\n\n"
     "Given an `Inventory` instead, it counts what is on order and keeps to its terms.\n"
     "`features` are for `Adaptive.set_features`.\n"
     "The level holds until the period ends, however often this is called."},
    {"observe", erased(fast_observe), METH_FASTCALL | METH_KEYWORDS,
     "observe($self, /, sales, lost=None, *, stock=None)\n--\n\n"
     "End the period and learn from its `sales`.\n\n"
     "`lost` is the lost sales seen, or under \"stockout\" a flag; a sell-out needs it unless the\n"
     "feedback is \"sales\". `stock` is what was available, by default what order() led to.\n"
     "Divisible sales that are the stock to a few decimals count as a sell-out."},
    {"skip", fast_skip, METH_NOARGS,
     "skip($self, /)\n--\n\nEnd the period and learn nothing, as for a closed day."},
};

// CPython takes its quickest path only when a descriptor belongs to the object's exact class, so
// each subclass gets its own, unless it overrides the method.
void attach(const py::type& type) {
  auto* const raw = reinterpret_cast<PyTypeObject*>(type.ptr());
  if (!PyType_IsSubtype(raw, reinterpret_cast<PyTypeObject*>(py::type::of<PolicyHandle>().ptr()))) {
    throw WrongType("the fast methods belong to policies only");
  }
  for (PyMethodDef& method : methods) {
    const py::object current = py::getattr(type, method.ml_name, py::none());
    if (!current.is_none() && !Py_IS_TYPE(current.ptr(), &PyMethodDescr_Type)) continue;
    const auto descriptor = py::reinterpret_steal<py::object>(PyDescr_NewMethod(raw, &method));
    if (!descriptor) throw py::error_already_set();
    py::setattr(type, method.ml_name, descriptor);
  }
}

}  // namespace

void bind_fast_calls(py::module_& module) {
  inventory_type = reinterpret_cast<PyTypeObject*>(py::type::of<InventoryHandle>().ptr());
  attach(py::type::of<PolicyHandle>());
  module.attr("FLAG_WARNING") = kFlagWarning;
  module.def("attach_fast_methods", attach);
}

}  // namespace nvcore::bindings
