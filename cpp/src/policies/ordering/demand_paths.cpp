#include "policies/ordering/demand_paths.hpp"

#include "policies/ordering/path_ranks.hpp"

namespace nvcore::ordering {

DemandPaths::DemandPaths(ComingDemand& demand, std::size_t paths, std::size_t focus)
    : demand_(demand), focus_(focus), drift_(paths / kLanes) {
  constexpr std::size_t kUsualLaterPeriods = 8;
  draws_.reserve((focus + kUsualLaterPeriods) * rows());
  moments_.reserve(focus + kUsualLaterPeriods);
}

kernels::Moments DemandPaths::total(std::size_t first, std::size_t end) {
  while (moments_.size() < end) draw_next();
  kernels::Moments total{0, 0};
  for (std::size_t t = first; t < end; ++t) {
    total.mean += moments_[t].mean;
    total.variance += moments_[t].variance;
  }
  return total;
}

void DemandPaths::draw_next() {
  const std::size_t t = moments_.size(), paths = rows() * kLanes;
  draws_.resize((t + 1) * rows());
  const PeriodDemand period = demand_.period(t, paths);
  const kernels::DemandDraw draw{.rows = rows(),
                                 .ranks = path_ranks(paths, t < focus_ ? focus_ - 1 - t : t),
                                 .errors = period.errors.data(),
                                 .centre = period.centre,
                                 .spread = period.spread,
                                 .grain = demand_.grain(),
                                 .persistence = demand_.persistence()};
  moments_.push_back(kernels::ordering::active().draw(draw, drift_.data(), &draws_[t * rows()]));
}

}  // namespace nvcore::ordering
