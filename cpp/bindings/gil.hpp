// Giving up the GIL, and running Python code, on a thread that may outlive the interpreter.
//
// When the interpreter exits, CPython ends any daemon thread that asks for the GIL by unwinding
// its stack. Through C++ destructors that aborts the process. Such a thread is put to sleep
// instead, until the process ends, as Python 3.14 does itself.
#pragma once

#include <pybind11/pybind11.h>

#include <utility>

namespace nvcore::bindings {

[[noreturn]] void sleep_until_exit();

// `call` is a function of Python's C API, so nothing else can unwind through it.
template <class Call>
auto surviving_exit(Call call) noexcept {
  try {
    return call();
  } catch (...) {
    sleep_until_exit();
  }
}

// Use this instead of py::gil_scoped_release.
class ReleasedGil {
 public:
  ReleasedGil() { state_ = PyEval_SaveThread(); }
  ~ReleasedGil() { restore(); }
  ReleasedGil(const ReleasedGil&) = delete;

 private:
  friend class HeldGil;

  static void restore() {
    surviving_exit([] { PyEval_RestoreThread(std::exchange(state_, nullptr)); });
  }

  static inline thread_local PyThreadState* state_ = nullptr;  // null while the GIL is held
};

// Takes the GIL back for a while, if this thread has released it.
class HeldGil {
 public:
  HeldGil() {
    if (was_released_) ReleasedGil::restore();
  }
  ~HeldGil() {
    if (was_released_) ReleasedGil::state_ = PyEval_SaveThread();
  }
  HeldGil(const HeldGil&) = delete;

 private:
  bool was_released_ = ReleasedGil::state_ != nullptr;
};

// The last of `arguments` are passed by the names in the tuple `keywords`, if there is one.
pybind11::object call_python(pybind11::handle function,
                             std::initializer_list<pybind11::handle> arguments,
                             pybind11::handle keywords = {});

}  // namespace nvcore::bindings
