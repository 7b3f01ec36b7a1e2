// Which build of the vector kernels runs. Every target gives the same orders.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nvcore {

// The targets that this machine can run, from "portable" to the widest.
std::vector<std::string> vector_targets();

// The widest, unless the environment variable NVCORE_VECTOR_TARGET names another.
std::string vector_target();

void set_vector_target(std::string_view name);

}  // namespace nvcore
