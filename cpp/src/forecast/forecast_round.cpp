#include "forecast/forecast_round.hpp"

#include "forecast/forecast_period.hpp"
#include "forecast/gather.hpp"
#include "kernels/wide_vectors.hpp"

namespace nvcore::adaptive {

NVCORE_INLINE void ForecastRound::smooth(const Side& side) {
  const auto smoothing_of = [&](auto lane) { return side[lane]->smoothing(); };
  const auto slot_of = [&](auto lane) { return side[lane]->slot(); };
  const bool has_season = slot_of(0);
  Smoothing<Lanes> smoothing;
  Reading<Lanes> reading;
  BasicPrediction<Lanes> coming;
  Slot<Lanes> slot;
  gather(smoothing, smoothing_of);
  gather(reading, [&](auto lane) { return &side[lane]->lesson.reading; });
  gather(coming, [&](auto lane) { return &side[lane]->forecast->coming_; });
  smoothing.learn(reading, coming, has_season ? &gather(slot, slot_of) : nullptr);
  scatter(smoothing, smoothing_of);
  if (has_season) scatter(slot, slot_of);
}

NVCORE_INLINE void ForecastRound::predict(const Side& side) {
  Conditions<Lanes> conditions;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const auto [multiplier, widening, grain] = side[lane]->forecast->conditions(0, 0);
    in_lane(conditions.multiplier, lane) = multiplier;
    in_lane(conditions.widening, lane) = widening;
    in_lane(conditions.grain, lane) = grain;
  }
  const auto slot_of = [&](auto lane) { return side[lane]->slot(); };
  Estimates<Lanes> now;
  Slot<Lanes> slot;
  gather(now, [&](auto lane) { return &side[lane]->smoothing()->now; });
  auto coming = now.predict(conditions, slot_of(0) ? &gather(slot, slot_of) : nullptr);
  scatter(coming, [&](auto lane) { return &side[lane]->forecast->coming_; });
}

NVCORE_INLINE void ForecastRound::end_in_lanes() {
  const std::span members = std::span(members_).first(size_);
  Side side;
  std::size_t ordinary = 0;
  for (Member& member : members) {
    member.forecast->examine(member.period, member.lesson);
    if (member.lesson.kind == Lesson::Kind::ordinary) side[ordinary++] = &member;
  }
  if (ordinary > 0) {
    for (Member* member : std::span(side).first(ordinary)) {
      member->forecast->tracker_.reshape(member->lesson, member->forecast->coming_);
    }
    for (std::size_t spare = ordinary; spare < kLanes; ++spare) side[spare] = side[0];
    smooth(side);
  }
  for (Member& member : members) {
    member.forecast->conclude(member.lesson);
    for (std::int64_t gap = member.gap; gap > 0; --gap) member.forecast->pass_idly();
  }
  for (std::size_t lane = 0; lane < kLanes; ++lane) side[lane] = &members[lane < size_ ? lane : 0];
  predict(side);
}

void ForecastRound::end() {
  constexpr std::size_t kFewestInLanes = 5;
  if (size_ >= kFewestInLanes) {
    kernels::with_wide_vectors([&] { end_in_lanes(); });
  } else {
    for (Member& member : std::span(members_).first(size_)) {
      member.forecast->learn(member.period);
      for (; member.gap > 0; --member.gap) member.forecast->skip();
    }
  }
  size_ = 0;
}

}  // namespace nvcore::adaptive
