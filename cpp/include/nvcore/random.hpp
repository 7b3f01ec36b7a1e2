// xoshiro256++ (Blackman and Vigna), with a stream for each seed, replication and purpose.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace nvcore {

enum class Purpose : std::uint64_t { policy = 1, demand = 2, parameter = 3 };

class Generator {
 public:
  using State = std::array<std::uint64_t, 4>;

  // `part` separates streams of one purpose, such as the demands of several retailers.
  explicit Generator(std::uint64_t seed, std::uint64_t replication = 0,
                     Purpose purpose = Purpose::policy, std::uint64_t part = 0)
      : state_{seed, replication, static_cast<std::uint64_t>(purpose), part} {
    // Each step can be undone, so different keys give different states.
    std::uint64_t offset = 0;
    for (std::size_t step = 0; step < 12; ++step) {
      offset += 0x9e3779b97f4a7c15;
      state_[step % 4] = scramble(state_[step % 4] + state_[(step + 3) % 4] + offset);
    }
  }
  explicit Generator(const State& state) : state_(state) {}

  const State& state() const { return state_; }

  std::uint64_t next() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  // Strictly between 0 and 1.
  double uniform() {
    return std::bit_cast<double>((next() >> 12) | 0x3ff0000000000000) - (1 - 0x1p-53);
  }

 private:
  // The SplitMix64 finaliser.
  static std::uint64_t scramble(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  State state_;
};

}  // namespace nvcore
