#include "nvcore/detail/forecast/smoothers.hpp"

#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::adaptive {

Smoothers::Smoothers() : blend_(tuning::kSmootherPrior) {}

void Smoothers::restart(double level) {
  levels_.fill(level);
  trend_ = 0;
}

void Smoothers::rescale(double ratio) {
  for (double& level : levels_) level *= ratio;
  trend_ *= ratio;
}

void Smoothers::pull(double level, double share) {
  for (double& own : levels_) own += share * (level - own);
  trend_ *= 1 - share;
}

Json Smoothers::save() const {
  return Json::object(
      {{"levels", save_array(levels_)}, {"trend", trend_}, {"weights", blend_.save()}});
}

void Smoothers::restore(const Field& saved) {
  levels_ = restore_array<kCount>(saved["levels"], 0, kLargestSaved);
  trend_ = saved["trend"].number(-kLargestSaved, kLargestSaved);
  blend_.restore(saved["weights"]);
}

}  // namespace nvcore::adaptive
