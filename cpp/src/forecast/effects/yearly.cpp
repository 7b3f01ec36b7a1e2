#include "nvcore/detail/effects/yearly.hpp"

#include <chrono>
#include <cmath>

#include "forecast/effects/tuning.hpp"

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

  const double place = static_cast<double>(day_of_year * YearlyPattern::kWeeks) / 365;
  week = static_cast<std::size_t>(place);
  past_week = place - std::floor(place);
}

double YearlyPattern::next(const Moment& moment, double days_per_period, double& absorbed) const {
  const double surprise = (1 - moment.past_week) * means_[moment.week] +
                          moment.past_week * means_[(moment.week + 1) % kWeeks];
  const double pattern = surprise + absorbed;
  // The sum fades, or last year's growth would be taken for a pattern.
  const double kept = days_per_period == 1 ? 0.99 : 0.97;
  absorbed = std::abs(pattern) < 1e-30 ? 0 : kept * (absorbed + tuning::kReferenceGain * surprise);
  return pattern;
}

void YearlyPattern::learn(const Moment& moment, Mean surprise) {
  for (; week_ != moment.week; week_ = (week_ + 1) % kWeeks) {
    if (pending_[0].weight > 0) {
      const double old_sum = means_[week_] * (weights_[week_] + tuning::kCellPrior);
      const double weight = tuning::kKeptPerYear * weights_[week_] + pending_[0].weight;
      const double sum = tuning::kKeptPerYear * old_sum + pending_[0].sum;
      means_[week_] = static_cast<float>(sum / (weight + tuning::kCellPrior));
      weights_[week_] = static_cast<float>(weight);
    }
    pending_ = {pending_[1], Mean{}};
  }
  const double later = moment.past_week, earlier = 1 - later;
  pending_[0].add({earlier * surprise.weight, earlier * surprise.sum});
  pending_[1].add({later * surprise.weight, later * surprise.sum});
}

}  // namespace nvcore::effects
