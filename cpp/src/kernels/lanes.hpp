// The period loop for kernels that give each replication a vector lane.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/vector.hpp"

namespace nvcore::kernels {
namespace {

// Generator of random.hpp, in each lane.
class VectorGenerator {
 public:
  VectorGenerator(LaneGenerators& home, std::size_t lane) : home_(home), lane_(lane) {
    for (std::size_t i = 0; i < 4; ++i) state_[i] = load<Bits>(home.word[i] + lane);
  }
  ~VectorGenerator() {
    for (std::size_t i = 0; i < 4; ++i) {
      const Bits word = state_[i];
      __builtin_memcpy(home_.word[i] + lane_, &word, sizeof word);
    }
  }

  NVCORE_INLINE Bits next() {
    auto& [a, b, c, d] = state_;
    const Bits result = rotate(a + d, 23) + a;
    const Bits shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotate(d, 45);
    return result;
  }

  NVCORE_INLINE Vector uniform() {
    return reinterpret_cast<Vector>((next() >> 12) | 0x3ff0000000000000) - (1 - 0x1p-53);
  }

 private:
  NVCORE_INLINE static Bits rotate(Bits bits, int by) { return (bits << by) | (bits >> (64 - by)); }

  Bits state_[4];
  LaneGenerators& home_;
  std::size_t lane_;
};

NVCORE_INLINE Vector gather(const double* first_lane) {
  Vector value{};
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; ++i) value[i] = first_lane[i * kBlockPeriods];
  return value;
}

NVCORE_INLINE void scatter(double* first_lane, Vector value) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; ++i) first_lane[i * kBlockPeriods] = value[i];
}

template <bool kKeeps, class Choose, class Learn>
NVCORE_INLINE void play_lanes_as(const PeriodBlock block, std::size_t lane, Vector visible,
                                 Units units, Choose choose, Learn learn) {
  const std::size_t first = lane * kBlockPeriods;
  InstantInventory<Vector, kKeeps> inventory{load(block.on_hand + lane)};
  for (std::size_t t = 0; t < block.periods; ++t) {
    const Vector demand = gather(block.demand + first + t), level = choose();
    if (kKeeps) scatter(block.level + first + t, level);
    play_period(inventory, UpTo<Vector>{level}, demand, visible, units,
                [&](const Observations& period) NVCORE_INLINE_LAMBDA {
                  scatter(block.stock + first + t, period.stock);
                  learn(t, period);
                });
  }
  store(block.on_hand + lane, inventory.on_hand);
}

// Plays kWidth lanes from `lane` on. `choose()` returns their levels, and `learn(t, period)` is
// given what they may see.
template <class Choose, class Learn>
NVCORE_INLINE void play_lanes(const PeriodBlock& block, std::size_t lane, double visible,
                              Units units, Choose choose, Learn learn) {
  const Vector shown = splat(block.leftovers == Leftovers::backlog ? kInfinity : visible);
  if (block.leftovers == Leftovers::perish)
    return play_lanes_as<false>(block, lane, shown, units, choose, learn);
  play_lanes_as<true>(block, lane, shown, units, choose, learn);
}

}  // namespace
}  // namespace nvcore::kernels
