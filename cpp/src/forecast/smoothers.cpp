#include "nvcore/detail/forecast/smoothers.hpp"

#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::adaptive {
namespace {

using namespace tuning;

using Values = std::array<double, Smoothers::kCount>;

}  // namespace

Smoothers::Smoothers() : blend_(kSmootherPrior) {}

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

void Smoothers::learn(const Outcome& outcome, double factor, double least_gain) {
  Values forecasts, steps;
  for (std::size_t i = 0; i < kCount; ++i) {
    forecasts[i] = levels_[i] * factor;
    const double gain = kGains[i] > least_gain ? kGains[i] : least_gain;
    steps[i] = smoothing_step(gain, outcome.demand - forecasts[i], factor);
    levels_[i] += steps[i];
  }
  blend_.learn(forecasts, outcome, kSmootherPrior, kSmootherShare);
  // The first steps find the level, and are no sign of a trend.
  if (least_gain < kGains.back()) trend_ = kTrendDamping * trend_ + kTrendGain * steps.back();
  levels_.back() = std::max(0.0, levels_.back() + trend_);
}

void Smoothers::gather(double radius, double negligible) {
  const double centre = level();
  for (double& level : levels_) {
    const double near = std::min(std::max(level, centre - radius), centre + radius);
    level = near < negligible ? 0 : near;
  }
  if (std::abs(trend_) < negligible) trend_ = 0;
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
