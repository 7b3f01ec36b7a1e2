// Drawing and scoring one replication, vectorised across its periods.
#pragma once

#include "kernels/lanes.hpp"

namespace nvcore::kernels {
namespace {

// Not by gather instructions, which many processors run slower than single loads.
template <class V, class T>
NVCORE_INLINE V look_up(const T* table, [[maybe_unused]] bool is_short, Bits index) {
  std::uint64_t at[kWidth];
#if defined(__AVX512F__)
  if (is_short) {
    const auto sixteen = [&](const T* from) {
      return _mm512_permutex2var_epi64(load<__m512i>(from), reinterpret_cast<__m512i>(index),
                                       load<__m512i>(from + 8));
    };
    return reinterpret_cast<V>((index & 16) == 0 ? sixteen(table) : sixteen(table + 16));
  }
  // In halves, because a load cannot be served from a pending store of the full width.
  auto low = __builtin_shufflevector(index, index, 0, 1, 2, 3);
  auto high = __builtin_shufflevector(index, index, 4, 5, 6, 7);
  asm("" : "+v"(low), "+v"(high));
  __builtin_memcpy(at, &low, sizeof low);
  __builtin_memcpy(at + 4, &high, sizeof high);
#else
  __builtin_memcpy(at, &index, sizeof index);
#endif
  // Through memory, which has more ports than taking the indices from the register.
  asm("" : "+m"(at));
  V found{};
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; ++i) found[i] = table[at[i]];
  return found;
}

constexpr std::uint64_t kBitsOfTwoTo52 = 0x4330000000000000;

void draw_whole(const AliasTable& shared, LaneGenerators& generators, double* demand,
                std::size_t rows) {
  const AliasTable table = shared;
  for (std::size_t lane = 0; lane < kLanes; lane += kWidth) {
    VectorGenerator generator(generators, lane);
    for (std::size_t row = 0; row < rows; ++row) {
      const Bits bits = generator.next() >> 1;
      const Bits own = bits & table.mask;
      const Bits bucket = look_up<Bits>(table.buckets, table.mask < kShortTable, own);
      const Bits keeps_own = -(((bits | table.mask) - bucket) >> 63);
      const Bits value = (own & keeps_own) | (bucket & table.mask & ~keeps_own);
      store(demand + row * kLanes + lane,
            reinterpret_cast<Vector>(value | kBitsOfTwoTo52) + (table.first - 0x1p52));
    }
  }
}

// Calls add(part, from the first array, from the last) along them. A short row comes from a padded
// copy, so every target adds the same numbers in the same order.
template <std::size_t kArrays, class Add>
NVCORE_INLINE void by_rows(const double* const (&arrays)[kArrays], std::size_t count,
                           double padding, Add add) {
  const auto add_row = [&](const double* first, const double* last) NVCORE_INLINE_LAMBDA {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < kParts; ++part) {
      add(part, load(first + part * kWidth), load(last + part * kWidth));
    }
  };
  std::size_t t = 0;
  for (; t + kLanes <= count; t += kLanes) add_row(arrays[0] + t, arrays[kArrays - 1] + t);
  if (t == count) return;
  double padded[kArrays][kLanes];
  for (std::size_t array = 0; array < kArrays; ++array) {
    for (std::size_t i = 0; i < kLanes; ++i) {
      padded[array][i] = t + i < count ? arrays[array][t + i] : padding;
    }
  }
  add_row(padded[0], padded[kArrays - 1]);
}

NVCORE_INLINE double sum_of(const Vector (&parts)[kParts]) {
  const auto at = [&](std::size_t i) { return parts[i / kWidth][i % kWidth]; };
  return ((at(0) + at(4)) + (at(2) + at(6))) + ((at(1) + at(5)) + (at(3) + at(7)));
}

double sum_excess_cost(const CostTable& shared, const double* stocks, std::size_t count) {
  const CostTable table = shared;
  const bool is_short = table.last_index + 1 < kShortTable;
  Vector sums[kParts] = {};
  by_rows({stocks}, count, table.optimum,
          [&](std::size_t part, Vector stock, Vector) NVCORE_INLINE_LAMBDA {
            const Vector position = stock - table.first;
            const Vector inside = min(max(position, Vector{}), splat(table.last_index));
            const Vector shifted = inside + 0x1p52, nearest = shifted - 0x1p52;
            const Bits index = reinterpret_cast<Bits>(shifted) ^ kBitsOfTwoTo52;
            Vector cost = look_up<Vector>(table.cost, is_short, index);
            if (any_above(position, nearest) || any_above(nearest, position)) {
              // Expected cost is linear between whole numbers, and beyond the table.
              const Bits side = position > nearest ? index + 1 : index;
              cost += look_up<Vector>(table.slope_below, is_short, side) * (position - nearest);
            }
            sums[part] += cost;
          });
  return sum_of(sums);
}

Quantities sum_quantities(const double* stocks, const double* demands, std::size_t count) {
  Vector sold[kParts] = {}, left_over[kParts] = {}, shortage[kParts] = {};
  by_rows({stocks, demands}, count, 0,
          [&](std::size_t part, Vector stock, Vector demand) NVCORE_INLINE_LAMBDA {
            const BasicPeriod<Vector> period = meet_demand(stock, demand);
            sold[part] += period.sales;
            left_over[part] += period.left;
            shortage[part] += period.lost;
          });
  return {sum_of(sold), sum_of(left_over), sum_of(shortage)};
}

}  // namespace
}  // namespace nvcore::kernels
