// A number for each of kLanes items, with the operations of detail/lanewise.hpp. All of it is
// inlined, so it takes the instructions of its caller: see with_wide_vectors().
#pragma once

#include <array>
#include <cstring>

#include "nvcore/detail/lanewise.hpp"
#include "nvcore/detail/replications.hpp"

namespace nvcore {

// Two halves of four. One period is a long chain of dependent steps, and two such chains overlap.
// No half is passed by value, since how that is done depends on the instruction set.
using HalfOfLanes = double __attribute__((vector_size(32)));
using HalfOfFlags = decltype(HalfOfLanes{} < HalfOfLanes{});
static_assert(kLanes == 8);

struct alignas(32) LaneFlags {
  HalfOfFlags low, high;

  NVCORE_INLINE bool operator[](std::size_t lane) const {
    return (lane < 4 ? low : high)[lane % 4];
  }
  NVCORE_INLINE LaneFlags operator!() const { return {~low, ~high}; }
  NVCORE_INLINE LaneFlags operator&&(const LaneFlags& other) const {
    return {low & other.low, high & other.high};
  }
  NVCORE_INLINE LaneFlags operator||(const LaneFlags& other) const {
    return {low | other.low, high | other.high};
  }
};

#define NVCORE_BY_HALVES(Result, symbol)                                                 \
  [[gnu::always_inline]] friend Result operator symbol(const Lanes& a, const Lanes& b) { \
    return {a.low symbol b.low, a.high symbol b.high};                                   \
  }

struct alignas(32) Lanes {
  HalfOfLanes low, high;

  Lanes() = default;
  NVCORE_INLINE Lanes(double all) {
    // One vector stored twice. g++ would fill two of them a number at a time.
    const HalfOfLanes half{all, all, all, all};
    low = half;
    high = half;
  }
  NVCORE_INLINE Lanes(const HalfOfLanes& first, const HalfOfLanes& second)
      : low(first), high(second) {}

  NVCORE_BY_HALVES(Lanes, +)
  NVCORE_BY_HALVES(Lanes, -)
  NVCORE_BY_HALVES(Lanes, *)
  NVCORE_BY_HALVES(Lanes, /)
  NVCORE_BY_HALVES(LaneFlags, <)
  NVCORE_BY_HALVES(LaneFlags, <=)
  NVCORE_BY_HALVES(LaneFlags, >)
  NVCORE_BY_HALVES(LaneFlags, >=)
  NVCORE_BY_HALVES(LaneFlags, ==)
  NVCORE_BY_HALVES(LaneFlags, !=)
  NVCORE_INLINE Lanes operator-() const { return {-low, -high}; }
  NVCORE_INLINE void operator+=(const Lanes& other) { *this = *this + other; }
  NVCORE_INLINE void operator-=(const Lanes& other) { *this = *this - other; }
  NVCORE_INLINE void operator*=(const Lanes& other) { *this = *this * other; }

  // Friends, so that no call with plain numbers can find them.
  [[gnu::always_inline]] friend Lanes lesser(const Lanes& a, const Lanes& b) {
    return {b.low < a.low ? b.low : a.low, b.high < a.high ? b.high : a.high};
  }
  [[gnu::always_inline]] friend Lanes greater(const Lanes& a, const Lanes& b) {
    return {a.low < b.low ? b.low : a.low, a.high < b.high ? b.high : a.high};
  }
  [[gnu::always_inline]] friend Lanes between(const Lanes& value, const Lanes& least,
                                              const Lanes& most) {
    return lesser(most, greater(least, value));
  }
};

#undef NVCORE_BY_HALVES

NVCORE_INLINE Lanes where(const LaneFlags& flags, const Lanes& yes, const Lanes& no) {
  return {flags.low ? yes.low : no.low, flags.high ? yes.high : no.high};
}

NVCORE_INLINE bool in_any_lane(const LaneFlags& flags) {
  const HalfOfFlags either = flags.low | flags.high;
  const HalfOfFlags pairs = either | __builtin_shufflevector(either, either, 2, 3, 0, 1);
  return pairs[0] | pairs[1];
}

NVCORE_INLINE Lanes absolute(const Lanes& value) {
  constexpr auto kAllButSign = static_cast<std::int64_t>(~std::uint64_t{0} >> 1);
  return {reinterpret_cast<HalfOfLanes>(reinterpret_cast<HalfOfFlags>(value.low) & kAllButSign),
          reinterpret_cast<HalfOfLanes>(reinterpret_cast<HalfOfFlags>(value.high) & kAllButSign)};
}

NVCORE_INLINE Lanes square_root(const Lanes& value) {
  const HalfOfLanes low = value.low, high = value.high;
  return {
      HalfOfLanes{std::sqrt(low[0]), std::sqrt(low[1]), std::sqrt(low[2]), std::sqrt(low[3])},
      HalfOfLanes{std::sqrt(high[0]), std::sqrt(high[1]), std::sqrt(high[2]), std::sqrt(high[3])}};
}

NVCORE_INLINE double& in_lane(Lanes& value, std::size_t lane) {
  return reinterpret_cast<double*>(&value)[lane];
}
NVCORE_INLINE double in_lane(const Lanes& value, std::size_t lane) {
  return reinterpret_cast<const double*>(&value)[lane];
}

template <class Work>
NVCORE_INLINE void for_lanes_where(const LaneFlags& flags, Work work) {
  if (!in_any_lane(flags)) return;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (flags[lane]) work(lane);
  }
}

}  // namespace nvcore
