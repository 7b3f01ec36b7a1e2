// Equally likely paths of demand, drawn a period at a time.
#pragma once

#include <vector>

#include "kernels/order_kernels.hpp"
#include "nvcore/detail/ordering/coming_demand.hpp"

namespace nvcore::ordering {

// Not set to zero when a vector of them grows, which would cost a tenth of a decision.
struct UnsetRow : kernels::LaneValues {
  UnsetRow() {}
};

class DemandPaths {
 public:
  // The sample is most exact for sums of periods that end just before `focus`. `demand` must last
  // while periods are being drawn.
  DemandPaths(ComingDemand& demand, std::size_t paths, std::size_t focus);

  // The moments of demand in the periods from `first` up to `end`, as if they were independent.
  // It draws those that have not been drawn.
  kernels::Moments total(std::size_t first, std::size_t end);

  std::size_t rows() const { return drift_.size(); }
  const kernels::LaneValues* data() const { return draws_.data(); }

 private:
  void draw_next();

  ComingDemand& demand_;
  std::size_t focus_;
  std::vector<kernels::LaneValues> drift_;
  std::vector<UnsetRow> draws_;
  std::vector<kernels::Moments> moments_;
};

}  // namespace nvcore::ordering
