#include "forecast/effects/patterns.hpp"

#include <algorithm>
#include <cmath>

#include "forecast/effects/tuning.hpp"

namespace nvcore::effects {
namespace {

constexpr std::size_t kDaysInYear = 365;
constexpr double kDesignMemory = 100;

bool has_dates(const Layout& layout) { return layout.days_per_period > 0; }
bool is_daily(const Layout& layout) { return layout.days_per_period == 1; }

// The same date and the same weekday in earlier years, the day of the month, and recent shocks.
std::size_t common_count(const Layout& layout) { return is_daily(layout) ? 4 : 3; }

double shrunk(Mean cell) { return cell.sum / (cell.weight + tuning::kCellPrior); }

void fade_and_add(Mean& cell, double kept, Mean evidence) {
  cell = {kept * cell.weight + evidence.weight, kept * cell.sum + evidence.sum};
}

// Relative to the mean over the weekdays that have records.
double weekday_factor(std::span<const Mean> weekdays, std::size_t position, double prior) {
  Mean all;
  for (const Mean& weekday : weekdays) all.add(weekday);
  if (!(all.sum > 0)) return 1;
  const Mean own = weekdays[position];
  return std::max((own.sum * all.weight / all.sum + prior) / (own.weight + prior), 1e-3);
}

}  // namespace

SharedPatterns::SharedPatterns(const Layout& layout) {
  Group blank;
  if (layout.season > 1 && has_dates(layout)) blank.weekdays.resize(layout.season);
  for (const Grouping& grouping : layout.groupings) {
    levels_.push_back({std::vector<Group>(grouping.groups, blank)});
  }
  if (!has_dates(layout)) return;
  by_day_of_month_.resize(31);
  by_day_of_year_.resize(kDaysInYear);
  by_day_of_weeks_.resize(54 * 7);
}

std::size_t SharedPatterns::term_count(const Layout& layout) {
  return has_dates(layout) ? common_count(layout) + 2 * layout.groupings.size() + 1 : 0;
}

std::vector<Outlook> SharedPatterns::outlooks(const Layout& layout,
                                              std::span<const Moment> moments) const {
  std::vector<Outlook> outlooks(moments.size());
  double shocks = recent_shocks_;
  for (std::size_t ahead = 0; ahead < moments.size(); ++ahead) {
    outlooks[ahead].moment = moments[ahead];
    if (!has_dates(layout)) continue;
    outlooks[ahead].common = common_terms(layout, moments[ahead]);
    outlooks[ahead].common.push_back(shocks);
    shocks *= 1 - tuning::kShockGain;
    for (const Level& level : levels_) outlooks[ahead].groups.emplace_back(level.groups.size());
  }
  if (!has_dates(layout)) return outlooks;
  for (std::size_t grouping = 0; grouping < levels_.size(); ++grouping) {
    // Groupings that overlap all learn the same thing at first, so each takes only its share.
    const auto prior = static_cast<double>(grouping == 0 ? 1 : levels_.size() - 1);
    for (std::size_t index = 0; index < levels_[grouping].groups.size(); ++index) {
      const Group& group = levels_[grouping].groups[index];
      double absorbed = group.absorbed, shock = group.shock;
      for (Outlook& outlook : outlooks) {
        outlook.groups[grouping][index] = {
            weekday_factor(group.weekdays, outlook.moment.position, prior),
            group.yearly.next(outlook.moment, layout.days_per_period, absorbed), shock};
        shock = 0;
      }
    }
  }
  return outlooks;
}

std::vector<double> SharedPatterns::common_terms(const Layout& layout, const Moment& moment) const {
  // A week comes back a day or two earlier each year.
  const std::size_t days_around = is_daily(layout) ? 0 : 3;
  Mean same_date;
  for (std::size_t i = 0; i <= 2 * days_around; ++i) {
    same_date.add(
        by_day_of_year_[(moment.day_of_year + kDaysInYear - days_around + i) % kDaysInYear]);
  }
  std::vector terms{shrunk(same_date), shrunk(by_day_of_weeks_[moment.day_of_weeks])};
  if (is_daily(layout)) terms.push_back(shrunk(by_day_of_month_[moment.day_of_month]));
  return terms;
}

void SharedPatterns::add(const Layout& layout, const Outlook& outlook, std::size_t item,
                         const Residuals<double>& residuals, double shared_weekday) {
  for (std::size_t grouping = 0; grouping < levels_.size(); ++grouping) {
    if (layout.groupings[grouping].group_of[item] == Grouping::kNoGroup) continue;
    const auto index = static_cast<std::size_t>(layout.groupings[grouping].group_of[item]);
    Group& group = levels_[grouping].groups[index];
    ++group.records;
    group.error.add(residuals.error);
    group.surprise.add(residuals.surprise);
    if (group.weekdays.empty()) continue;
    // A group's week is what is left after that of all items, and of the item's other groups.
    const double own = outlook.groups[grouping][index].weekday;
    const double net = grouping == 0 ? 1 : own / shared_weekday;
    group.weekday.add({residuals.weekday.weight, residuals.weekday.sum * net});
  }
}

void SharedPatterns::end_period(const Layout& layout, const Moment& moment) {
  const Group& all = levels_[0].groups[0];
  if (all.records > 0 && has_dates(layout)) {
    const Mean surprise = all.surprise.as_one_period(tuning::kCalendarSize);
    learn_dates(moment, surprise);
    if (all.records > 1) recent_shocks_ += tuning::kShockGain * (surprise.sum - recent_shocks_);
  }
  for (Level& level : levels_) {
    Mean design_effect;
    for (Group& group : level.groups) {
      if (group.error.weight > 0) {
        design_effect.add({1, group.error.sum * group.error.sum / group.error.weight});
      }
      const Mean surprise = group.surprise.as_one_period(tuning::kCalendarSize);
      if (has_dates(layout)) {
        group.yearly.next(moment, layout.days_per_period, group.absorbed);
        group.yearly.move_to(moment);
        group.yearly.learn(moment, surprise);
      }
      // An item's own weekdays and recent errors are its forecast's business.
      if (group.records > 1) group.shock = surprise.sum;
      if (group.records > 1 && !group.weekdays.empty()) {
        const Mean weekday = group.weekday.as_one_period(tuning::kWeekdaySize);
        fade_and_add(group.weekdays[moment.position], 1 - weekday.weight / tuning::kWeekdayMemory,
                     weekday);
      }
      group.records = 0;
      group.error = group.surprise = group.weekday = {};
    }
    if (design_effect.weight == 0) continue;
    level.periods = std::min(level.periods + 1, kDesignMemory);
    level.design_effect +=
        (design_effect.sum / design_effect.weight - level.design_effect) / level.periods;
  }
}

void SharedPatterns::learn_dates(const Moment& moment, Mean surprise) {
  fade_and_add(by_day_of_year_[moment.day_of_year], tuning::kKeptPerYear, surprise);
  fade_and_add(by_day_of_weeks_[moment.day_of_weeks], tuning::kKeptPerYear, surprise);
  fade_and_add(by_day_of_month_[moment.day_of_month], 1 - 1 / 30.0, surprise);
}

std::vector<double> SharedPatterns::design_effects() const {
  std::vector<double> effects;
  for (const Level& level : levels_) effects.push_back(std::max(level.design_effect, 1.0));
  return effects;
}

// Only a single policy is saved, and its periods have no dates.
void SharedPatterns::visit(const StateVisitor& visitor) {
  visitor("design_effect", {&levels_[0].design_effect, 1}, 0);
  visitor("design_periods", {&levels_[0].periods, 1}, 0);
}

}  // namespace nvcore::effects
