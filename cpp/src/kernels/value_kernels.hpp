// The interface of the kernels behind solve(). Like kernels.hpp it holds plain data only.
#pragma once

#include "kernels/kernels.hpp"

namespace nvcore::kernels {

// What a period may leave of a shelf.
struct Outcome {
  double chance;
  std::size_t next;  // the next day's state, if nothing is on order
};

// Sets expected[i], for i below `count`, to the mean over the outcomes of values[next + i]. It may
// read and write up to kLanes entries further.
using Expect = void (*)(const Outcome* outcomes, std::size_t size, const double* values,
                        std::size_t count, double* expected);

namespace values {

extern const Expect portable;
extern const Expect avx2;
extern const Expect avx512;

// That for the same instruction set as kernels::active().
Expect active();

}  // namespace values
}  // namespace nvcore::kernels
