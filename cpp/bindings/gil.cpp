#include "gil.hpp"

#include <array>
#include <chrono>
#include <thread>

namespace nvcore::bindings {

namespace py = pybind11;

void sleep_until_exit() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

py::object call_python(py::handle function, std::initializer_list<py::handle> arguments,
                       py::handle keywords) {
  std::array<PyObject*, 4> values{};
  std::size_t count = 0;
  for (const py::handle argument : arguments) values.at(count++) = argument.ptr();
  const std::size_t positional = count - (keywords ? py::len(keywords) : 0);
  PyObject* const result = surviving_exit([&] {
    return PyObject_Vectorcall(function.ptr(), values.data(), positional, keywords.ptr());
  });
  if (!result) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

}  // namespace nvcore::bindings
