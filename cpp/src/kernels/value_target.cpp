// The innermost loop of solve(), compiled once per instruction set.
#include "kernels/value_kernels.hpp"
#include "kernels/vector.hpp"

namespace nvcore::kernels {
namespace {

// Keeps as many sums in registers as it can, and leaves the rest to half as many.
template <std::size_t kVectors = 8>
NVCORE_INLINE void expect_by(const Outcome* outcomes, std::size_t size, const double* values,
                             std::size_t vectors, double* expected) {
  for (; vectors >= kVectors; vectors -= kVectors) {
    Vector sums[kVectors]{};
    for (const Outcome* outcome = outcomes; outcome != outcomes + size; ++outcome) {
      const double* next = values + outcome->next;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kVectors; ++i)
        sums[i] += outcome->chance * load(next + i * kWidth);
    }
    for (std::size_t i = 0; i < kVectors; ++i) store(expected + i * kWidth, sums[i]);
    values += kVectors * kWidth;
    expected += kVectors * kWidth;
  }
  if constexpr (kVectors > 1) expect_by<kVectors / 2>(outcomes, size, values, vectors, expected);
}

void expect(const Outcome* outcomes, std::size_t size, const double* values, std::size_t count,
            double* expected) {
  expect_by(outcomes, size, values, (count + kWidth - 1) / kWidth, expected);
}

}  // namespace

const Expect values::NVCORE_TARGET = expect;

}  // namespace nvcore::kernels
