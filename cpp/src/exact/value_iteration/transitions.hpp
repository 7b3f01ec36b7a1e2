// What a period does to each shelf. It is the same for every pipeline and every order, which is
// why it can be worked out once.
#pragma once

#include "exact/value_iteration/whole_demand.hpp"
#include "kernels/value_kernels.hpp"
#include "nvcore/detail/exact/state_space.hpp"

namespace nvcore::exact {

using kernels::Outcome;

struct Transitions {
  std::vector<double> cost;
  std::vector<std::size_t> ends;  // of each shelf's outcomes
  std::vector<Outcome> outcomes;

  std::span<const Outcome> from(std::size_t shelf) const {
    return {outcomes.data() + (shelf > 0 ? ends[shelf - 1] : 0), outcomes.data() + ends[shelf]};
  }
};

// One for each day.
std::vector<Transitions> list_transitions(const StateSpace& space, const WholeDemand& demand,
                                          const Costs& rates, const Heartbeat& heartbeat);

// About how many outcomes they will hold.
double count_outcomes(const StateSpace& space, const WholeDemand& demand);

}  // namespace nvcore::exact
