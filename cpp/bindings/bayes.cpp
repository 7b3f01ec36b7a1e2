#include "common.hpp"

namespace nvcore::bindings {

void bind_bayes(py::module_) {}

}  // namespace nvcore::bindings
