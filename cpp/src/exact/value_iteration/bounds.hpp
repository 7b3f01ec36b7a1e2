// The bounds within which solve() looks: a generous first guess, widened if the optimum reaches it.
#pragma once

#include <optional>

#include "exact/value_iteration/whole_demand.hpp"
#include "nvcore/detail/exact/state_space.hpp"

namespace nvcore::exact {

Bounds first_bounds(const Inventory& inventory, const WholeDemand& demand, const Costs& rates,
                    std::int64_t lot);

// None if, in every state, one more pack than `packs` has for it was allowed and found no better.
std::optional<Bounds> wider_bounds(const StateSpace& space, std::span<const std::uint16_t> packs);

// Refuses a space that would take too much memory, saying how many states it has.
void check_size(const StateSpace& space, const WholeDemand& demand);

}  // namespace nvcore::exact
