// The doubling trick, for exponential weights that were given no horizon.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>

namespace nvcore {

// The horizon to tune the next update for: without one, the next power of two.
inline double horizon_to_tune_for(std::optional<double> horizon, double updates) {
  const auto doubled = std::bit_ceil(static_cast<std::uint64_t>(std::max(updates + 1, 16.0)));
  return horizon.value_or(static_cast<double>(doubled));
}

}  // namespace nvcore
