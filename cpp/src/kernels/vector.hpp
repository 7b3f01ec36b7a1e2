// Vectors of the target's native width, and arithmetic on them whose result in each lane depends
// neither on the width nor on the other lanes. Everything here has internal linkage.
#pragma once

#include <cstddef>
#include <cstdint>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "nvcore/detail/replications.hpp"

namespace nvcore::kernels {
namespace {

#if defined(__AVX512F__)
constexpr std::size_t kWidth = 8;
#elif defined(__AVX2__)
constexpr std::size_t kWidth = 4;
#else
constexpr std::size_t kWidth = 2;
#endif

constexpr std::size_t kParts = kLanes / kWidth;  // vectors in a row of kLanes

using Vector = double __attribute__((vector_size(8 * kWidth)));
using Bits = std::uint64_t __attribute__((vector_size(8 * kWidth)));

using Flags = decltype(Vector{} < Vector{});
using Observations = BasicObservation<Vector>;

template <class V = Vector, class T>
NVCORE_INLINE V load(const T* from) {
  V value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

// Through a vector of doubles rather than memcpy, so that it is known to change no pointer.
NVCORE_INLINE void store(double* to, Vector value) {
  // Clang ignores the alignment in a `using`.
  typedef Vector Unaligned __attribute__((aligned(8)));
  *reinterpret_cast<Unaligned*>(to) = value;
}

NVCORE_INLINE Vector splat(double value) { return value - Vector{}; }

#if defined(__AVX512F__)
// The masked forms, because g++ 12 warns of an uninitialised value inside the plain ones.
NVCORE_INLINE Vector min(Vector a, Vector b) { return _mm512_maskz_min_pd(0xff, a, b); }
NVCORE_INLINE Vector max(Vector a, Vector b) { return _mm512_maskz_max_pd(0xff, a, b); }
NVCORE_INLINE bool any_above(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ); }
#elif defined(__AVX2__)
NVCORE_INLINE Vector min(Vector a, Vector b) { return _mm256_min_pd(a, b); }
NVCORE_INLINE Vector max(Vector a, Vector b) { return _mm256_max_pd(a, b); }
NVCORE_INLINE bool any_above(Vector a, Vector b) {
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_GT_OQ));
}
#elif defined(__SSE2__)
NVCORE_INLINE Vector min(Vector a, Vector b) { return _mm_min_pd(a, b); }
NVCORE_INLINE Vector max(Vector a, Vector b) { return _mm_max_pd(a, b); }
NVCORE_INLINE bool any_above(Vector a, Vector b) { return _mm_movemask_pd(_mm_cmpgt_pd(a, b)); }
#else
NVCORE_INLINE Vector min(Vector a, Vector b) { return a < b ? a : b; }
NVCORE_INLINE Vector max(Vector a, Vector b) { return a > b ? a : b; }
NVCORE_INLINE bool any_above(Vector a, Vector b) { return a[0] > b[0] || a[1] > b[1]; }
#endif

NVCORE_INLINE double largest(Vector value) {
#if defined(__AVX512F__)
  value = max(value, __builtin_shufflevector(value, value, 4, 5, 6, 7, 0, 1, 2, 3));
  value = max(value, __builtin_shufflevector(value, value, 2, 3, 0, 1, 6, 7, 4, 5));
#elif defined(__AVX2__)
  value = max(value, __builtin_shufflevector(value, value, 2, 3, 0, 1));
#endif
  return value[0] > value[1] ? value[0] : value[1];
}

// For values from 0 to 2^52.
NVCORE_INLINE Vector round_down(Vector value) {
  const Vector nearest = (value + 0x1p52) - 0x1p52;
  return nearest > value ? nearest - 1 : nearest;
}

// exp(-x) for any x >= 0, to within two units in the last place; below exp(-600) it levels off.
inline Vector exp_minus_any(Vector x) {
  x = min(x, splat(600));
  // x = k ln 2 - r. Adding 1.5 * 2^52 rounds to k and leaves it in the low bits.
  const Vector shifted = x * 0x1.71547652b82fep0 + 0x1.8p52;
  const Vector k = shifted - 0x1.8p52;
  const Vector r = (k * 0x1.62e42feep-1 - x) + k * 0x1.a39ef35793c76p-33;
  const Vector r2 = r * r, r4 = r2 * r2;
  const Vector low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
  const Vector middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
  const Vector high =
      (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600 + r * (1. / 6227020800));
  const Vector series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return reinterpret_cast<Vector>(reinterpret_cast<Bits>(series) -
                                  (reinterpret_cast<Bits>(shifted) << 52));
}

// weight * exp(-x), quicker for the small x of most updates.
NVCORE_INLINE Vector times_exp_minus(Vector weight, Vector x) {
  // Up to here 1 - x * q is the minimax polynomial, within 4.3e-17 of exp(-x): that is less than
  // half a unit in the last place.
  const Vector small = splat(1. / 18);
  const Vector x2 = x * x;
  const Vector q = (0.9999999999999529 - x * 0.4999999999835127) +
                   x2 * ((0.16666666474311254 - x * 0.04166656344696405) +
                         x2 * (0.008330530450573411 - x * 0.0013513584385794687));
  const Vector product = weight - (weight * x) * q;
  if (any_above(x, small)) [[unlikely]]
    return x > small ? weight * exp_minus_any(x) : product;
  return product;
}

}  // namespace
}  // namespace nvcore::kernels
