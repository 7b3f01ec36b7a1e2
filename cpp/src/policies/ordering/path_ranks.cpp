#include "policies/ordering/path_ranks.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <mutex>
#include <numeric>
#include <vector>

#include "nvcore/random.hpp"

namespace nvcore::ordering {
namespace {

constexpr std::size_t kColumns = 32;

template <class Key>
std::vector<std::size_t> ascending(const std::vector<Key>& keys) {
  std::vector<std::size_t> order(keys.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return keys[index]; });
  return order;
}

// Each column is stored twice in a row, so that it can be read from any start.
std::vector<std::uint16_t> build_columns(std::size_t paths) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;  // its fraction, in 64 bits
  Generator generator(0);
  std::vector<std::uint16_t> columns(kColumns * 2 * paths);
  std::vector<double> sums(paths);
  std::vector<std::uint64_t> points(paths);
  for (std::size_t column = 0; column < kColumns; ++column) {
    std::uint64_t point = generator.next();
    for (const std::size_t path : ascending(sums)) points[path] = point += kGoldenRatio;
    std::uint16_t* ranks = &columns[column * 2 * paths];
    std::uint16_t rank = 0;
    for (const std::size_t path : ascending(points)) {
      sums[path] += normal_score((rank + 0.5) / static_cast<double>(paths));
      ranks[path] = ranks[paths + path] = rank++;
    }
  }
  return columns;
}

}  // namespace

const std::uint16_t* path_ranks(std::size_t paths, std::size_t column) {
  struct Sample {
    std::once_flag built;
    std::vector<std::uint16_t> columns;
  };
  // Never destroyed: a daemon thread may still be ordering when the process exits.
  static auto& samples = *new std::array<Sample, std::bit_width(kMostPaths)>;
  Sample& sample = samples[static_cast<std::size_t>(std::countr_zero(paths))];
  std::call_once(sample.built, [&] { sample.columns = build_columns(paths); });
  // Past the last column they are used again, each time on other paths.
  constexpr std::size_t kShift = 37;
  return &sample.columns[column % kColumns * 2 * paths + column / kColumns * kShift % paths];
}

// Tukey's lambda distribution, with a power that square roots can take.
double normal_score(double share) {
  const auto eighth_root = [](double value) { return std::sqrt(std::sqrt(std::sqrt(value))); };
  return 5.4 * (eighth_root(share) - eighth_root(1 - share));
}

}  // namespace nvcore::ordering
