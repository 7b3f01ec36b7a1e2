// The order rule's constants. docs/lead-times.md says what the first three were chosen on.
#pragma once

#include <cstddef>

namespace nvcore::ordering::tuning {

// When sales are lost, a spare unit costs 1 + kLagWeight * (sqrt(1 + lag) - 1) times what its own
// cycle shows, where `lag` is the number of orders that are placed before it arrives...
inline constexpr double kLagWeight = 0.6;
// ...but at most 1 + kMostLagWeight * sqrt(stockout / holding), the limit of a constant order.
inline constexpr double kMostLagWeight = 0.55;
// The share of a later cycle over which a unit that is still there spreads its chance of waste.
inline constexpr double kLaterCycleWeight = 0.8;

// There are enough paths for this many to run short, within the limits of path_ranks.hpp.
inline constexpr double kShortPaths = 6.5;
inline constexpr std::size_t kLeastPathsIfStockKeeps = 256;
inline constexpr std::size_t kLeastPathsIfStockAges = 128;
// Paths are halved until paths x periods x ages is below this.
inline constexpr double kMostWork = 1 << 20;

// How far the paths run past the periods that the order covers.
inline constexpr std::size_t kMostLaterPeriods = 400;
// Stock that keeps is followed further only into a cycle with less than this share of the demand.
inline constexpr double kQuieterCycle = 0.9;

// The periods for which stock that keeps is expected to lie, if it is stocked only to see demand.
inline constexpr std::size_t kProbeLife = 20;

}  // namespace nvcore::ordering::tuning
