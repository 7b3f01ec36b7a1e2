#include "forecast/effects/moment.hpp"

#include <chrono>
#include <cmath>

namespace nvcore::effects {

Moment::Moment(std::int64_t number, std::int64_t day, const Layout& layout) : period(number) {
  using namespace std::chrono;
  const auto season = static_cast<std::int64_t>(layout.season);
  position = static_cast<std::size_t>((period % season + season) % season);

  const sys_days today{days(day)};
  const year_month_day date(today);
  const unsigned of_month = unsigned(date.day());
  const unsigned in_month = unsigned((date.year() / date.month() / last).day());
  day_of_month = of_month <= 20 ? of_month - 1 : 30 - (in_month - of_month);

  const auto of_year = static_cast<std::size_t>((today - sys_days(date.year() / 1 / 1)).count());
  day_of_year = of_year - (date.year().is_leap() && date.month() > February);
  const std::size_t after_monday = weekday(today).iso_encoding() - 1;
  const std::size_t iso_week = (of_year + 10 - after_monday) / 7;
  day_of_weeks = (iso_week == 0 ? 52 : iso_week) * 7 + after_monday;

  const double place = static_cast<double>(day_of_year * kWeeks) / 365;
  week = static_cast<std::size_t>(place);
  past_week = place - std::floor(place);
}

}  // namespace nvcore::effects
