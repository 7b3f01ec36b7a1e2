// Conversions between Python values and the core's.
#include <cmath>

#include "common.hpp"

namespace nvcore::bindings {
namespace {

constexpr int kMaxDepth = 16;

Json convert(py::handle value, const std::string& name, int depth) {
  PyObject* const object = value.ptr();
  if (value.is_none()) return {};
  if (PyFloat_Check(object)) return PyFloat_AS_DOUBLE(object);
  if (is_flag(value)) return PyObject_IsTrue(object) == 1;
  if (PyUnicode_Check(object)) return value.cast<std::string>();
  if (depth > kMaxDepth) throw std::invalid_argument(name + " is nested too deeply");
  if (PyDict_Check(object)) {
    Json::Object members;
    for (const auto& [key, member] : value.cast<py::dict>()) {
      const auto text = key.cast<std::string>();
      members[text] = convert(member, name.empty() ? text : name + "." + text, depth + 1);
    }
    return members;
  }
  if (!PyBytes_Check(object) && py::isinstance<py::iterable>(value)) {
    Json::Array items;
    for (const py::handle item : value) {
      if (items.size() == kMaxLevels) {
        throw std::invalid_argument(name + " must have at most " + show(kMaxLevels) + " entries");
      }
      items.push_back(convert(item, name, depth + 1));
    }
    return items;
  }
  const double number = PyFloat_AsDouble(object);
  if (number != -1 || !PyErr_Occurred()) return number;
  const bool too_large = PyErr_ExceptionMatches(PyExc_OverflowError);
  PyErr_Clear();
  if (too_large) throw std::invalid_argument(name + " is too large for a floating-point number");
  throw WrongType(name + " cannot be " + py::repr(value).cast<std::string>());
}

py::array_t<double> shaped(std::vector<double> values, std::vector<std::size_t> shape) {
  auto owned = std::make_unique<std::vector<double>>(std::move(values));
  const py::capsule owner(owned.get(),
                          [](void* held) { delete static_cast<std::vector<double>*>(held); });
  return py::array_t<double>(shape, owned.release()->data(), owner);
}

}  // namespace

py::array_t<double> to_array(std::vector<double> values) {
  const std::size_t size = values.size();
  return shaped(std::move(values), {size});
}

double to_number(const char* name, py::handle given) {
  PyObject* const value = given.ptr();
  if (PyFloat_CheckExact(value)) return PyFloat_AS_DOUBLE(value);
  const bool is_array = py::isinstance<py::array>(value) && py::cast<py::array>(value).ndim() > 0;
  const bool is_complex = PyComplex_Check(value);
  const double number = is_array || is_complex ? -1 : PyFloat_AsDouble(value);
  if (!is_array && !is_complex && (number != -1 || !PyErr_Occurred())) return number;
  if (PyErr_Occurred()) {
    if (PyErr_ExceptionMatches(PyExc_OverflowError)) {
      PyErr_Clear();
      throw std::invalid_argument(std::string(name) + " is too large for a floating-point number");
    }
    if (!PyErr_ExceptionMatches(PyExc_TypeError)) throw py::error_already_set();
    PyErr_Clear();
  }
  throw WrongType(std::string(name) + " must be a number, got " + std::string(py::repr(value)));
}

bool is_flag(py::handle value) {
  return PyBool_Check(value.ptr()) ||
         std::string_view(Py_TYPE(value.ptr())->tp_name).starts_with("numpy.bool");
}

py::object from_quantity(double value) {
  if (!is_quantity(std::abs(value), Units::whole)) return py::float_(value);
  return py::int_(static_cast<std::int64_t>(value));
}

Json to_json_value(py::handle value, const std::string& name) { return convert(value, name, 0); }

py::object from_json_value(const Json& value) {
  if (const auto* number = value.as<double>()) return from_quantity(*number);
  if (const auto* flag = value.as<bool>()) return py::bool_(*flag);
  if (const auto* text = value.as<std::string>()) return py::str(*text);
  if (const auto* items = value.as<Json::Array>()) {
    py::list list;
    for (const Json& item : *items) list.append(from_json_value(item));
    return list;
  }
  if (const auto* members = value.as<Json::Object>()) {
    py::dict dict;
    for (const auto& [key, member] : *members) dict[py::str(key)] = from_json_value(member);
    return dict;
  }
  return py::none();
}

Watcher watch(py::handle progress) {
  return [progress](std::int64_t work_done) {
    const HeldGil held;
    if (surviving_exit(PyErr_CheckSignals) != 0) throw py::error_already_set();
    if (!progress.is_none()) call_python(progress, {py::int_(work_done)});
  };
}

py::tuple to_arrays(Summary summary) {
  const std::size_t groups = summary.mean.size() / (summary.checkpoints * kMeasures);
  const std::vector<std::size_t> shape{groups, summary.checkpoints, kMeasures};
  return py::make_tuple(shaped(std::move(summary.mean), shape),
                        shaped(std::move(summary.squared_deviations), shape),
                        to_array(std::move(summary.final_regret)));
}

}  // namespace nvcore::bindings
