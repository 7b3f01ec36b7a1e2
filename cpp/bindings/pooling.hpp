// The bindings of a whole table's forecasts.
#pragma once

#include "common.hpp"

namespace nvcore::bindings {

void bind_pooling(py::module_ module);

}  // namespace nvcore::bindings
