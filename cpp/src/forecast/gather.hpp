// Moves the structs of kLanes items into lanes, and back.
#pragma once

#include <array>
#include <cstring>
#include <type_traits>

#include "forecast/lanes.hpp"

namespace nvcore {

// `Of<Real>` must consist of four or more `Real`s, and nothing else.
template <template <class> class Of>
class Gathered {
 public:
  // `item(lane)` points to that lane's struct. Lanes may share one.
  template <class Item>
  NVCORE_INLINE explicit Gathered(Item item) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) items_[lane] = item(lane);
  }

  NVCORE_INLINE Of<Lanes>& load() { return transpose_all<true>(); }
  // For results, which need not be loaded first.
  NVCORE_INLINE Of<Lanes>& lanes() { return lanes_; }
  NVCORE_INLINE void store() { transpose_all<false>(); }

 private:
  static constexpr std::size_t kFields = sizeof(Of<double>) / sizeof(double);
  static_assert(std::is_trivially_copyable_v<Of<double>>);
  static_assert(kFields >= 4 && sizeof(Of<Lanes>) == kFields * sizeof(Lanes));
  using Rows = std::array<char*, 4>;

  template <bool kLoads>
  NVCORE_INLINE Of<Lanes>& transpose_all() {
    for (std::size_t lane = 0; lane < kLanes; lane += 4) {
      const auto* items = &items_[lane];
      const Rows own{bytes(items[0]), bytes(items[1]), bytes(items[2]), bytes(items[3])};
      _Pragma("GCC unroll 16") for (std::size_t next = 0; next < kFields; next += 4) {
        // The last square overlaps the one before it, rather than pass the end.
        const std::size_t field = next + 4 <= kFields ? next : kFields - 4;
        Rows by_item, by_field;
        for (std::size_t i = 0; i < 4; ++i) {
          by_item[i] = own[i] + field * sizeof(double);
          by_field[i] = bytes(&lanes_) + (field + i) * sizeof(Lanes) + lane * sizeof(double);
        }
        kLoads ? transpose(by_item, by_field) : transpose(by_field, by_item);
      }
    }
    return lanes_;
  }

  NVCORE_INLINE static char* bytes(void* object) { return static_cast<char*>(object); }

  NVCORE_INLINE static void transpose(const Rows& from, const Rows& to) {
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

  std::array<Of<double>*, kLanes> items_;
  Of<Lanes> lanes_;
};

}  // namespace nvcore
