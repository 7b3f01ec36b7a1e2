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

// Plays kWidth lanes from `lane` on. `choose()` returns their levels, and `learn(t, seen, reach)`
// is given what censor() in feedback.hpp would give a policy, never the demand.
template <class Choose, class Learn>
NVCORE_INLINE void play_lanes(const Stretch block, std::size_t lane, double visible, Choose choose,
                              Learn learn) {
  const bool carries = block.leftovers != Leftovers::perish;
  const double shown = block.leftovers == Leftovers::backlog ? kInfinity : visible;
  const std::size_t first = lane * kBlockPeriods;
  Vector on_hand = load(block.on_hand + lane);
  for (std::size_t t = 0; t < block.periods; ++t) {
    const Vector demand = gather(block.demand + first + t);
    Vector stock = choose();
    if (carries) {
      scatter(block.level + first + t, stock);
      stock = max(stock, on_hand);
      on_hand = stock - min(demand, stock);
    }
    scatter(block.stock + first + t, stock);
    const Vector reach = stock + shown;
    learn(t, min(demand, reach), reach);
  }
  store(block.on_hand + lane, on_hand);
}

}  // namespace
}  // namespace nvcore::kernels
