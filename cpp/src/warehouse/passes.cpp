#include "warehouse/passes.hpp"

#include <cstdint>

#include "kernels/kernels.hpp"

#if defined(NVCORE_X86_TARGETS)
#include <immintrin.h>
#endif

namespace nvcore::passes {
namespace {

constexpr std::size_t kRuns = kBlock / kParts;
constexpr double kBiased = 0x1p52 + 1023;

// Across the first run of a block, and then on to the next block.
constexpr std::size_t next_start(std::size_t s, std::size_t width) {
  return (s + width) % kParts == 0 ? s + width + kBlock - kParts : s + width;
}

namespace portable {
constexpr std::size_t kWidth = 2;
#define NVCORE_PASS
#if defined(NVCORE_X86_TARGETS)
#define NVCORE_MAX _mm_max_pd
#else
#define NVCORE_MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#include "warehouse/passes_body.hpp"
#undef NVCORE_PASS
#undef NVCORE_MAX
}  // namespace portable

#if defined(NVCORE_X86_TARGETS)
namespace avx2 {
constexpr std::size_t kWidth = 4;
#define NVCORE_PASS [[gnu::target("avx2")]]
#define NVCORE_MAX _mm256_max_pd
#include "warehouse/passes_body.hpp"
#undef NVCORE_PASS
#undef NVCORE_MAX
}  // namespace avx2

namespace avx512 {
constexpr std::size_t kWidth = 8;
#define NVCORE_PASS [[gnu::target("avx512f,avx512dq")]]
#define NVCORE_MAX(a, b) _mm512_maskz_max_pd(0xff, a, b)
#include "warehouse/passes_body.hpp"
}  // namespace avx512
#endif

}  // namespace

const Passes& active(bool wide) {
#if defined(NVCORE_X86_TARGETS)
  const kernels::Kernels* target = &kernels::active();
  if (target == &kernels::avx512) return avx512::kPasses[wide];
  if (target == &kernels::avx2) return avx2::kPasses[wide];
#endif
  return portable::kPasses[wide];
}

}  // namespace nvcore::passes
