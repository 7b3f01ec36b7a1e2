// Ends a period for several Adaptive policies at once, in well under the time of doing so in turn.
#pragma once

#include <array>

#include "nvcore/policies/adaptive.hpp"

namespace nvcore {

// Up to kMost different policies may join a round. Ask them nothing until it has ended.
class AdaptiveRound {
 public:
  static constexpr std::size_t kMost = adaptive::Forecast::kMostTogether;

  void commit(Adaptive& policy, const Observation& period) {
    // A policy's own model of effects has to follow its forecast at once.
    if (policy.has_features()) return policy.commit(period);
    policy.newsvendor_.record(policy.forecast_, period);
    join(policy, &(periods_[count_] = period));
  }
  void skip(Adaptive& policy) { policy.has_features() ? policy.skip() : join(policy, nullptr); }

  void end() {
    adaptive::Forecast::end_together({endings_.data(), count_});
    count_ = 0;
  }

 private:
  void join(Adaptive& policy, const Observation* period) {
    endings_[count_++] = {&policy.forecast_, period};
    policy.end_period();
  }

  std::array<Observation, kMost> periods_;
  std::array<adaptive::Forecast::Ending, kMost> endings_;
  std::size_t count_ = 0;
};

}  // namespace nvcore
