// A period's place in the calendar.
#pragma once

#include "nvcore/detail/effects/layout.hpp"

namespace nvcore::effects {

inline constexpr std::size_t kWeeks = 52;

// Where a period falls in each cycle.
struct Moment {
  Moment() = default;
  // `day` counts from 1970-01-01.
  Moment(std::int64_t period, std::int64_t day, const Layout& layout);

  std::int64_t period = 0;
  std::size_t position = 0;      // in the season
  std::size_t day_of_month = 0;  // from the 21st on, counted from the month's end
  std::size_t day_of_year = 0;   // as if there were no leap day
  std::size_t day_of_weeks = 0;  // the week of the year and the weekday
  std::size_t week = 0;          // the last of the year's 52 evenly spaced points
  double past_week = 0;          // the share of the way to the next
};

}  // namespace nvcore::effects
