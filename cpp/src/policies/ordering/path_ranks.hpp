// The fixed sample behind the order rule's paths of demand.
#pragma once

#include <cstddef>
#include <cstdint>

namespace nvcore::ordering {

inline constexpr std::size_t kFewestPaths = 64;
inline constexpr std::size_t kMostPaths = 16'384;

// For each of `paths` paths, a power of two, the rank of its demand in one period. Each column is a
// permutation, so a period's distribution is met exactly. It is also spread evenly along the sum of
// the columns before it, which leaves that sum with far less error than random draws would.
const std::uint16_t* path_ranks(std::size_t paths, std::size_t column);

// Close to the standard normal quantile, and the same on every machine.
double normal_score(double share);

}  // namespace nvcore::ordering
