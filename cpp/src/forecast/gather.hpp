// Moves a struct of each of kLanes items into lanes, and back.
//
// `Of<Real>` must consist of four or more `Real`s and nothing else. `item(lane)` points to that
// lane's `Of<double>`, and lanes may share one.
#pragma once

#include <array>
#include <cstring>
#include <type_traits>

#include "forecast/lanes.hpp"

namespace nvcore {

// Where each row begins, of a square of numbers as wide as a vector.
using Square = std::array<char*, kPartWidth>;

// A template, so that only the shuffles of one width are compiled.
template <class Row = PartOfLanes>
NVCORE_INLINE void transpose(const Square& from, const Square& to) {
  const auto load = [&](Row& row, std::size_t i)
                        NVCORE_INLINE_LAMBDA { std::memcpy(&row, from[i], sizeof row); };
  const auto store = [&](const Row& row, std::size_t i)
                         NVCORE_INLINE_LAMBDA { std::memcpy(to[i], &row, sizeof row); };
  Row a, b;
  load(a, 0), load(b, 1);
  if constexpr (sizeof(Row) == 2 * sizeof(double)) {
    store(__builtin_shufflevector(a, b, 0, 2), 0);
    store(__builtin_shufflevector(a, b, 1, 3), 1);
  } else {
    Row c, d;
    load(c, 2), load(d, 3);
    const Row ac = __builtin_shufflevector(a, c, 0, 1, 4, 5);
    const Row bd = __builtin_shufflevector(b, d, 0, 1, 4, 5);
    const Row later_ac = __builtin_shufflevector(a, c, 2, 3, 6, 7);
    const Row later_bd = __builtin_shufflevector(b, d, 2, 3, 6, 7);
    store(__builtin_shufflevector(ac, bd, 0, 4, 2, 6), 0);
    store(__builtin_shufflevector(ac, bd, 1, 5, 3, 7), 1);
    store(__builtin_shufflevector(later_ac, later_bd, 0, 4, 2, 6), 2);
    store(__builtin_shufflevector(later_ac, later_bd, 1, 5, 3, 7), 3);
  }
}

template <bool kToLanes, template <class> class Of, class Item>
NVCORE_INLINE void move_squares(Of<Lanes>& lanes, Item item) {
  constexpr std::size_t kFields = sizeof(Of<double>) / sizeof(double);
  static_assert(std::is_trivially_copyable_v<Of<double>>);
  static_assert(kFields >= 4 && sizeof(Of<Lanes>) == kFields * sizeof(Lanes));
  for (std::size_t lane = 0; lane < kLanes; lane += kPartWidth) {
    std::array<Of<double>*, kPartWidth> items;
    for (std::size_t i = 0; i < kPartWidth; ++i) items[i] = item(lane + i);
#pragma GCC unroll 32
    for (std::size_t next = 0; next < kFields; next += kPartWidth) {
      // The last square overlaps the one before it, rather than pass the end.
      const std::size_t field = next + kPartWidth <= kFields ? next : kFields - kPartWidth;
      Square by_item, by_field;
      for (std::size_t i = 0; i < kPartWidth; ++i) {
        by_item[i] = reinterpret_cast<char*>(items[i]) + field * sizeof(double);
        by_field[i] =
            reinterpret_cast<char*>(&lanes) + ((field + i) * kLanes + lane) * sizeof(double);
      }
      kToLanes ? transpose(by_item, by_field) : transpose(by_field, by_item);
    }
  }
}

template <template <class> class Of, class Item>
NVCORE_INLINE Of<Lanes>& gather(Of<Lanes>& lanes, Item item) {
  move_squares<true>(lanes, item);
  return lanes;
}

template <template <class> class Of, class Item>
NVCORE_INLINE void scatter(Of<Lanes>& lanes, Item item) {
  move_squares<false>(lanes, item);
}

}  // namespace nvcore
