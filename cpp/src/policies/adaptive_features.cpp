// How features reach one Adaptive.
#include "nvcore/policies/adaptive.hpp"

namespace nvcore {

void Adaptive::set_features(std::span<const Features> coming) {
  std::vector<const Features*> periods;
  for (const Features& period : coming) periods.push_back(&period);
  const double before = forecast_.multiplier();
  effects_.expect(periods, false, season(), forecast_);
  if (forecast_.multiplier() != before) hold(kNone, kNone);
}

void Adaptive::fit(const History& history, std::span<const Features> features) {
  if (features.size() != history.sales.size()) {
    refuse("the length of features", "that of sales (" + std::to_string(history.sales.size()) + ")",
           static_cast<double>(features.size()));
  }
  check_gaps(history.gaps, features.size());
  std::vector<const Features*> periods;
  for (std::size_t t = 0; t < features.size(); ++t) {
    if (t < history.gaps.size()) {
      periods.resize(periods.size() + static_cast<std::size_t>(history.gaps[t]));
    }
    periods.push_back(&features[t]);
  }
  Adaptive draft = *this;
  if (!periods.empty()) draft.effects_.expect(periods, true, season(), draft.forecast_);
  draft.fit(history);
  *this = std::move(draft);
}

}  // namespace nvcore
