// Compiled once per instruction set, with NVCORE_TARGET as the name of its table.
#include "kernels/allocation_passes.hpp"
#include "kernels/vector.hpp"

namespace nvcore::passes {
namespace {

using kernels::Bits, kernels::Vector, kernels::kWidth;
using kernels::load, kernels::max, kernels::splat, kernels::store;

constexpr std::size_t kRuns = kBlock / kParts;
constexpr double kBiased = 0x1p52 + 1023;

// Across the first run of a block, and then on to the next block.
constexpr std::size_t next_start(std::size_t s) {
  return (s + kWidth) % kParts == 0 ? s + kWidth + kBlock - kParts : s + kWidth;
}

// 2^x from kBiased + x, or 0 if x is below the normal range: the sum's low bits are the exponent.
NVCORE_INLINE Vector power_of_two(Vector biased) {
  return reinterpret_cast<Vector>(reinterpret_cast<Bits>(max(biased, splat(0x1p52))) << 52);
}

// Stores sum * 2^exponent as a wide number, or 0 if `sum` is below `least`.
NVCORE_INLINE void store_wide(Row row, std::size_t s, Vector sum, Vector exponent, double least) {
  const auto bits = reinterpret_cast<Bits>(sum);
  const auto value = reinterpret_cast<Vector>((bits & 0x000fffffffffffff) | 0x3ff0000000000000);
  const Vector shift = reinterpret_cast<Vector>((bits >> 52) | 0x4330000000000000) - kBiased;
  store(row.value + s, sum < least ? Vector{} : value);
  store(row.exponent + s, sum < least ? splat(kVoid) : exponent + shift);
}

// Each loop below works on a vector from each of a block's kRuns runs of kParts totals. Those are
// enough independent sums to keep the processor busy.

void plain_forward(const Levels& levels, Row before, Row after, std::size_t end) {
  for (std::size_t s = 0; s < end || s % kBlock != 0; s = next_start(s)) {
    Vector sum[kRuns] = {};
    for (std::size_t i = 0; i < levels.size; ++i) {
      const double* from = before.value + s - levels.step[i];
      const Vector weight = splat(levels.weight.value[i]);
      for (std::size_t r = 0; r < kRuns; ++r) sum[r] += weight * load(from + r * kParts);
    }
    for (std::size_t r = 0; r < kRuns; ++r) {
      store(after.value + s + r * kParts, sum[r] < kLeastPlain ? Vector{} : sum[r]);
    }
  }
}

void plain_backward(const Levels& given, Row before, Row rest_after, Row rest_before, double* mass,
                    std::size_t begin, std::size_t end) {
  const Levels levels = given;  // a copy cannot be changed by the stores
  for (std::size_t s = begin; s < end || s % kBlock != 0; s = next_start(s)) {
    Vector sum[kRuns] = {}, reached[kRuns];
    for (std::size_t r = 0; r < kRuns; ++r) reached[r] = load(before.value + s + r * kParts);
    for (std::size_t i = 0; i < levels.size; ++i) {
      const double* from = rest_after.value + s + levels.step[i];
      double* part = mass + i * kParts + s % kParts;
      const Vector weight = splat(levels.weight.value[i]);
      Vector joint = load(part);
      for (std::size_t r = 0; r < kRuns; ++r) {
        const Vector rest = load(from + r * kParts);
        sum[r] += weight * rest;
        joint += reached[r] * rest;
      }
      store(part, joint);
    }
    for (std::size_t r = 0; r < kRuns; ++r) {
      store(rest_before.value + s + r * kParts, sum[r] < kLeastPlain ? Vector{} : sum[r]);
    }
  }
  for (std::size_t i = 0; i < levels.size; ++i) {
    for (std::size_t j = 0; j < kParts; ++j) mass[i * kParts + j] *= levels.weight.value[i];
  }
}

void wide_forward(const Levels& levels, Row before, Row after, std::size_t end) {
  for (std::size_t s = 0; s < end || s % kBlock != 0; s = next_start(s)) {
    Vector top[kRuns], offset[kRuns], sum[kRuns] = {};
    for (Vector& each : top) each = splat(-2 * kExponentRange);
    for (std::size_t i = 0; i < levels.size; ++i) {
      const double* from = before.exponent + s - levels.step[i];
      const Vector exponent = splat(levels.weight.exponent[i]);
      for (std::size_t r = 0; r < kRuns; ++r) {
        top[r] = max(top[r], exponent + load(from + r * kParts));
      }
    }
    for (std::size_t r = 0; r < kRuns; ++r) offset[r] = kBiased - top[r];
    for (std::size_t i = 0; i < levels.size; ++i) {
      const double* values = before.value + s - levels.step[i];
      const double* exponents = before.exponent + s - levels.step[i];
      const Vector weight = splat(levels.weight.value[i]);
      const Vector exponent = splat(levels.weight.exponent[i]);
      for (std::size_t r = 0; r < kRuns; ++r) {
        const Vector scale = power_of_two(exponent + load(exponents + r * kParts) + offset[r]);
        sum[r] += weight * load(values + r * kParts) * scale;
      }
    }
    for (std::size_t r = 0; r < kRuns; ++r) store_wide(after, s + r * kParts, sum[r], top[r], 1);
  }
}

// Terms are scaled by the exponent of `before`. That makes them probabilities, near enough, so
// no largest one has to be found.
void wide_backward(const Levels& given, Row before, Row rest_after, Row rest_before, double* mass,
                   std::size_t begin, std::size_t end) {
  const Levels levels = given;
  for (std::size_t s = begin; s < end || s % kBlock != 0; s = next_start(s)) {
    Vector sum[kRuns] = {}, reached[kRuns], offset[kRuns];
    for (std::size_t r = 0; r < kRuns; ++r) {
      reached[r] = load(before.value + s + r * kParts);
      offset[r] = load(before.exponent + s + r * kParts) + kBiased;
    }
    for (std::size_t i = 0; i < levels.size; ++i) {
      const double* values = rest_after.value + s + levels.step[i];
      const double* exponents = rest_after.exponent + s + levels.step[i];
      double* part = mass + i * kParts + s % kParts;
      const Vector weight = splat(levels.weight.value[i]);
      const Vector exponent = splat(levels.weight.exponent[i]);
      Vector joint = load(part);
      for (std::size_t r = 0; r < kRuns; ++r) {
        const Vector scale = power_of_two(exponent + load(exponents + r * kParts) + offset[r]);
        const Vector term = weight * load(values + r * kParts) * scale;
        sum[r] += term;
        joint += reached[r] * term;
      }
      store(part, joint);
    }
    for (std::size_t r = 0; r < kRuns; ++r) {
      store_wide(rest_before, s + r * kParts, sum[r], kBiased - offset[r], kNegligible);
    }
  }
}

}  // namespace

const Passes NVCORE_TARGET[2] = {{plain_forward, plain_backward}, {wide_forward, wide_backward}};

}  // namespace nvcore::passes
