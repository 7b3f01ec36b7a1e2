// Apart from common.hpp, which every binding file includes.
#pragma once

#include "common.hpp"

namespace nvcore::bindings {

void bind_ordering(py::module_ module);

}  // namespace nvcore::bindings
