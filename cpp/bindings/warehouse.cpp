#include "common.hpp"

namespace nvcore::bindings {

void bind_warehouse(py::module_) {}

}  // namespace nvcore::bindings
