#include "common.hpp"

namespace nvcore::bindings {

void bind_adaptive(py::module_) {}

}  // namespace nvcore::bindings
