// The least long-run cost of an inventory whose demand is known, independent and in whole units, by
// relative value iteration; and a policy that attains it.
#pragma once

#include <functional>

#include "nvcore/policies/solved_policy.hpp"

namespace nvcore {

struct SolveOptions {
  std::int64_t first = 0;   // the demand that the first probability is for
  std::int64_t lot = 1;     // orders are multiples of it
  std::size_t threads = 0;  // 0 for all cores
  // Called about every 50 ms with an estimate of the share done. Throwing cancels.
  std::function<void(double share)> progress{};
};

struct Solution {
  double cost;  // per period, to about seven digits
  SolvedPolicy policy;
  std::size_t states;
};

// The inventory gives the terms: the long run does not depend on its stock. A problem that would
// not fit in memory is refused.
Solution solve(const Inventory& inventory, std::span<const double> probabilities,
               const Costs& costs, const SolveOptions& options = {});

}  // namespace nvcore
