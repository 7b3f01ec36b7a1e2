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

// Where four rows of four numbers begin.
using Square = std::array<char*, 4>;

NVCORE_INLINE void transpose(const Square& from, const Square& to) {
  HalfOfLanes a, b, c, d;
  std::memcpy(&a, from[0], sizeof a);
  std::memcpy(&b, from[1], sizeof b);
  std::memcpy(&c, from[2], sizeof c);
  std::memcpy(&d, from[3], sizeof d);
  const HalfOfLanes ac = __builtin_shufflevector(a, c, 0, 1, 4, 5);
  const HalfOfLanes bd = __builtin_shufflevector(b, d, 0, 1, 4, 5);
  const HalfOfLanes later_ac = __builtin_shufflevector(a, c, 2, 3, 6, 7);
  const HalfOfLanes later_bd = __builtin_shufflevector(b, d, 2, 3, 6, 7);
  a = __builtin_shufflevector(ac, bd, 0, 4, 2, 6);
  b = __builtin_shufflevector(ac, bd, 1, 5, 3, 7);
  c = __builtin_shufflevector(later_ac, later_bd, 0, 4, 2, 6);
  d = __builtin_shufflevector(later_ac, later_bd, 1, 5, 3, 7);
  std::memcpy(to[0], &a, sizeof a);
  std::memcpy(to[1], &b, sizeof b);
  std::memcpy(to[2], &c, sizeof c);
  std::memcpy(to[3], &d, sizeof d);
}

template <bool kToLanes, template <class> class Of, class Item>
NVCORE_INLINE void move_squares(Of<Lanes>& lanes, Item item) {
  constexpr std::size_t kFields = sizeof(Of<double>) / sizeof(double);
  static_assert(std::is_trivially_copyable_v<Of<double>>);
  static_assert(kFields >= 4 && sizeof(Of<Lanes>) == kFields * sizeof(Lanes));
  for (std::size_t lane = 0; lane < kLanes; lane += 4) {
    const std::array<Of<double>*, 4> items{item(lane), item(lane + 1), item(lane + 2),
                                           item(lane + 3)};
#pragma GCC unroll 16
    for (std::size_t next = 0; next < kFields; next += 4) {
      // The last square overlaps the one before it, rather than pass the end.
      const std::size_t field = next + 4 <= kFields ? next : kFields - 4;
      Square by_item, by_field;
      for (std::size_t i = 0; i < 4; ++i) {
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
