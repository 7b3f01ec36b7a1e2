// A period's place in the calendar, and a pattern over the year.
#pragma once

#include <array>

#include "nvcore/detail/effects/baseline.hpp"

namespace nvcore::effects {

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

// A smooth curve through the surprises of earlier years.
class YearlyPattern {
 public:
  static constexpr std::size_t kWeeks = 52;

  // A surprise is measured against a level that has absorbed the earlier ones, so the pattern is
  // the surprise plus a running sum of those. `absorbed` is that sum, which this advances.
  double next(const Moment& moment, double days_per_period, double& absorbed) const;
  void learn(const Moment& moment, Mean surprise);

 private:
  // There is one of these for every item, so it is kept small.
  std::array<float, kWeeks> means_{};
  std::array<float, kWeeks> weights_{};
  // This year's evidence on `week_` and the next, held back until they have passed.
  std::array<Mean, 2> pending_{};
  std::size_t week_ = 0;
};

}  // namespace nvcore::effects
