#include "common.hpp"

namespace nvcore::bindings {

void bind_batch(py::module_) {}

}  // namespace nvcore::bindings
