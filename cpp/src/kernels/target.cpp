// Compiled once per instruction set, with NVCORE_TARGET as the name of its table.
#include "kernels/periods.hpp"
#include "kernels/walk_lanes.hpp"
#include "kernels/weight_lanes.hpp"
#include "kernels/weight_table.hpp"

namespace nvcore::kernels {

const Kernels NVCORE_TARGET = {kWidth == 8 ? &avx2 : &NVCORE_TARGET,
                               draw_whole,
                               sum_excess_cost,
                               sum_quantities,
                               sum_tails,
                               update_weights,
                               draw_level,
                               play_weights,
                               play_rounded_gradient,
                               play_continuous_gradient,
                               play_up_and_down};

}  // namespace nvcore::kernels
