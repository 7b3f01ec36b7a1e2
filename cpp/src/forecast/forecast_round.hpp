// Ends a period for several forecasts at once, with the results of doing so in turn. Each step is
// taken for all of them before the next, and the two longest steps in lanes.
#pragma once

#include <array>

#include "nvcore/detail/forecast/forecast.hpp"
#include "nvcore/detail/replications.hpp"

namespace nvcore::adaptive {

// Up to kLanes different forecasts may join, of which all have a season or none has. Ask them
// nothing until the round has ended.
class ForecastRound {
 public:
  // `gap` more periods are skipped after this one. Returns the round's copy of the period.
  const Observation& learn(Forecast& forecast, Observation period, std::int64_t gap) {
    Member& member = members_[size_++];
    member.forecast = &forecast;
    member.gap = gap;
    return member.period = period;
  }

  void end();

 private:
  struct Member {
    Forecast* forecast;
    Observation period;
    std::int64_t gap;
    Lesson lesson;

    Slot<double>* slot() const { return forecast->tracker_.slot(forecast->position_); }
    Smoothing<double>* smoothing() const { return &forecast->tracker_.smoothing(); }
  };
  // Spare lanes repeat a member, and so store what its own lane does.
  using Side = std::array<Member*, kLanes>;

  inline void end_in_lanes();
  inline static void smooth(const Side& side);
  inline static void predict(const Side& side);

  std::array<Member, kLanes> members_;
  std::size_t size_ = 0;
};

}  // namespace nvcore::adaptive
