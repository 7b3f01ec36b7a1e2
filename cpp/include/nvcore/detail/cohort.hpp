// Replications of one policy that the simulator steps together, a block of periods at a time.
#pragma once

#include <cstddef>

#include "nvcore/feedback.hpp"

namespace nvcore {

inline constexpr std::size_t kLanes = 8;
// Not a power of two, which would put the same period of every lane in one cache set.
inline constexpr std::size_t kBlockPeriods = 200;
// With more levels, kLanes copies leave the first cache, and one policy fills the vectors anyway.
inline constexpr std::size_t kMaxLaneLevels = 128;

// Consecutive periods of one replication. `level` is written only when stock carries over: for
// perishable goods it would repeat `stock`.
struct Stretch {
  std::size_t periods;
  const double* demand;
  double* level;
  double* stock;
  double* on_hand;  // at the start; updated to what is left at the end
  Leftovers leftovers;
};

class Cohort {
 public:
  virtual ~Cohort() = default;
  // `block` is the first replication's stretch. Each further one lies kBlockPeriods later in the
  // arrays, and one later in `on_hand`. There is always room for kLanes of them.
  virtual void play(const Stretch& block) = 0;
};

}  // namespace nvcore
