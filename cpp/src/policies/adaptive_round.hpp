// Teaches several Adaptive policies a period each, which is quicker than doing so in turn.
#pragma once

#include "forecast/forecast_round.hpp"
#include "nvcore/policies/adaptive.hpp"

namespace nvcore {

// The rules of a ForecastRound apply, and no policy may have features of its own.
class AdaptiveRound {
 public:
  // `gap` more periods are skipped after this one.
  void commit(Adaptive& policy, Observation period, std::int64_t gap) {
    policy.newsvendor_.record(policy.forecast_, forecasts_.learn(policy.forecast_, period, gap));
    for (; gap >= 0; --gap) policy.end_period();
  }

  void end() { forecasts_.end(); }

 private:
  adaptive::ForecastRound forecasts_;
};

}  // namespace nvcore
