// A number for each of kLanes items, with the operations of detail/lanewise.hpp. All of it is
// inlined, so it takes the instructions of its caller: see with_wide_vectors().
#pragma once

#include <cstdint>

#include "nvcore/detail/lanewise.hpp"
#include "nvcore/detail/replications.hpp"

namespace nvcore {

// The lanes fill several vectors, whose long chains of dependent steps then overlap. No vector is
// passed by value, since how that is done depends on the instruction set.
#if defined(__x86_64__)
inline constexpr std::size_t kPartWidth = 4;
#else
inline constexpr std::size_t kPartWidth = 2;
#endif
inline constexpr std::size_t kLaneParts = kLanes / kPartWidth;
using PartOfLanes = double __attribute__((vector_size(8 * kPartWidth)));
using PartOfFlags = decltype(PartOfLanes{} < PartOfLanes{});

#define NVCORE_EACH_PART _Pragma("GCC unroll 4") for (std::size_t i = 0; i < kLaneParts; ++i)
#define NVCORE_RETURN_BY_PARTS(Result, expression) \
  Result result;                                   \
  NVCORE_EACH_PART result.parts[i] = expression;   \
  return result
#define NVCORE_LANE_OPERATOR(Result, symbol)                                             \
  [[gnu::always_inline]] friend Result operator symbol(const Lanes& a, const Lanes& b) { \
    NVCORE_RETURN_BY_PARTS(Result, a.parts[i] symbol b.parts[i]);                        \
  }

struct alignas(32) LaneFlags {
  PartOfFlags parts[kLaneParts];

  NVCORE_INLINE bool operator[](std::size_t lane) const {
    return parts[lane / kPartWidth][lane % kPartWidth];
  }
  NVCORE_INLINE LaneFlags operator!() const { NVCORE_RETURN_BY_PARTS(LaneFlags, ~parts[i]); }
  NVCORE_INLINE LaneFlags operator&&(const LaneFlags& other) const {
    NVCORE_RETURN_BY_PARTS(LaneFlags, parts[i] & other.parts[i]);
  }
  NVCORE_INLINE LaneFlags operator||(const LaneFlags& other) const {
    NVCORE_RETURN_BY_PARTS(LaneFlags, parts[i] | other.parts[i]);
  }
};

struct alignas(32) Lanes {
  PartOfLanes parts[kLaneParts];

  Lanes() = default;
  NVCORE_INLINE Lanes(double all) {
    // One vector, stored more than once. g++ would fill a single one a number at a time.
    const PartOfLanes part = all - PartOfLanes{};
    parts[0] = part;
    NVCORE_EACH_PART parts[i] = part;
  }

  NVCORE_LANE_OPERATOR(Lanes, +)
  NVCORE_LANE_OPERATOR(Lanes, -)
  NVCORE_LANE_OPERATOR(Lanes, *)
  NVCORE_LANE_OPERATOR(Lanes, /)
  NVCORE_LANE_OPERATOR(LaneFlags, <)
  NVCORE_LANE_OPERATOR(LaneFlags, >)
  NVCORE_LANE_OPERATOR(LaneFlags, >=)
  NVCORE_LANE_OPERATOR(LaneFlags, ==)
  NVCORE_LANE_OPERATOR(LaneFlags, !=)
  NVCORE_INLINE Lanes operator-() const { NVCORE_RETURN_BY_PARTS(Lanes, -parts[i]); }
  NVCORE_INLINE void operator+=(const Lanes& other) { *this = *this + other; }
  NVCORE_INLINE void operator-=(const Lanes& other) { *this = *this - other; }
  NVCORE_INLINE void operator*=(const Lanes& other) { *this = *this * other; }

  // Friends, so that no call with plain numbers can find them.
  [[gnu::always_inline]] friend Lanes lesser(const Lanes& a, const Lanes& b) {
    NVCORE_RETURN_BY_PARTS(Lanes, b.parts[i] < a.parts[i] ? b.parts[i] : a.parts[i]);
  }
  [[gnu::always_inline]] friend Lanes greater(const Lanes& a, const Lanes& b) {
    NVCORE_RETURN_BY_PARTS(Lanes, a.parts[i] < b.parts[i] ? b.parts[i] : a.parts[i]);
  }
  [[gnu::always_inline]] friend Lanes between(const Lanes& value, const Lanes& low,
                                              const Lanes& high) {
    return lesser(high, greater(low, value));
  }
};

NVCORE_INLINE double& in_lane(Lanes& value, std::size_t lane) {
  return reinterpret_cast<double*>(&value)[lane];
}
NVCORE_INLINE double in_lane(const Lanes& value, std::size_t lane) {
  return reinterpret_cast<const double*>(&value)[lane];
}

NVCORE_INLINE Lanes where(const LaneFlags& flags, const Lanes& yes, const Lanes& no) {
  NVCORE_RETURN_BY_PARTS(Lanes, flags.parts[i] ? yes.parts[i] : no.parts[i]);
}

NVCORE_INLINE bool in_any_lane(const LaneFlags& flags) {
  PartOfFlags any{};
  NVCORE_EACH_PART any |= flags.parts[i];
  std::int64_t found = 0;
  for (std::size_t lane = 0; lane < kPartWidth; ++lane) found |= any[lane];
  return found;
}

NVCORE_INLINE Lanes absolute(const Lanes& value) {
  NVCORE_RETURN_BY_PARTS(Lanes, PartOfLanes(PartOfFlags(value.parts[i]) & INT64_MAX));
}

NVCORE_INLINE Lanes square_root(const Lanes& value) {
  Lanes result;
  for (std::size_t lane = 0; lane < kLanes; ++lane)
    in_lane(result, lane) = std::sqrt(in_lane(value, lane));
  return result;
}

template <class Work>
NVCORE_INLINE void for_lanes_where(const LaneFlags& flags, Work work) {
  if (!in_any_lane(flags)) return;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (flags[lane]) work(lane);
  }
}

#undef NVCORE_LANE_OPERATOR
#undef NVCORE_RETURN_BY_PARTS
#undef NVCORE_EACH_PART

}  // namespace nvcore
