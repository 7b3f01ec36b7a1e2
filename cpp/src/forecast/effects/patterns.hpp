// Patterns in time that items share: the week, the month, the year, and recent shocks.
//
// Apart from the week, each is a table of past surprises. The regression decides how much of each
// to believe, by how well it foretold the periods that came after.
#pragma once

#include "forecast/effects/yearly.hpp"

namespace nvcore::effects {

// What the shared patterns say about one period.
struct Outlook {
  struct Group {
    double weekday = 1;  // on top of the other groupings' factors
    double yearly = 0;
    double shock = 0;
  };

  Moment moment;
  std::vector<double> common;                   // the terms that are the same for all items
  std::vector<std::vector<Group>> groups;       // by grouping
  std::vector<std::vector<double>> categories;  // by feature and code: the past error there
  std::vector<double> farthest;  // by term of a feature: how far from usual its effect is extended
};

// Writes the terms of the patterns, and returns the weekday factor of each item's groups.
// `own_yearly` is the item's YearlyPattern.
template <class Real>
NVCORE_INLINE Real write_patterns(const Layout& layout, const Outlook& outlook,
                                  const Bundle<Real>& members, const Real& own_yearly,
                                  Real* terms) {
  if (layout.days_per_period == 0) return 1;
  const Outlook::Group& all = outlook.groups[0][0];
  *terms++ = all.yearly;
  *terms++ = all.shock;
  for (const double common : outlook.common) *terms++ = common;
  Real weekday = all.weekday;
  for (std::size_t grouping = 1; grouping < layout.groupings.size(); ++grouping, terms += 2) {
    Real factor = 1;
    terms[0] = terms[1] = 0;
    for (std::size_t lane = 0; lane < members.size; ++lane) {
      const std::int32_t group = layout.groupings[grouping].group_of[members.items[lane]];
      if (group == Grouping::kNoGroup) continue;
      const Outlook::Group& own = outlook.groups[grouping][static_cast<std::size_t>(group)];
      in_lane(terms[0], lane) = own.yearly - all.yearly;
      in_lane(terms[1], lane) = own.shock - all.shock;
      in_lane(factor, lane) = own.weekday;
    }
    weekday *= factor;
  }
  *terms = own_yearly - all.yearly;
  return weekday;
}

class SharedPatterns {
 public:
  explicit SharedPatterns(const Layout& layout);

  // The number of terms that write_patterns() writes.
  static std::size_t term_count(const Layout& layout);

  // For consecutive periods, of which the first is the coming one.
  std::vector<Outlook> outlooks(const Layout& layout, std::span<const Moment> moments) const;
  void add(const Layout& layout, const Outlook& outlook, std::size_t item,
           const Residuals<double>& residuals, double shared_weekday);
  void end_period(const Layout& layout, const Moment& moment);

  // By grouping: the variance of a group's mean error, over what it would be if its items erred
  // independently.
  std::vector<double> design_effects() const;

  void visit(const StateVisitor& visitor);

 private:
  struct Group {
    std::vector<Mean> weekdays;
    YearlyPattern<double> yearly;
    double absorbed = 0;
    double shock = 0;
    // Of the period under way.
    std::size_t records = 0;
    Mean error, surprise, weekday;
  };
  struct Level {
    std::vector<Group> groups;
    double design_effect = 1;
    double periods = 0;
  };

  std::vector<double> common_terms(const Layout& layout, const Moment& moment) const;
  void learn_dates(const Moment& moment, Mean surprise);

  std::vector<Level> levels_;  // by grouping
  std::vector<Mean> by_day_of_month_, by_day_of_year_, by_day_of_weeks_;
  double recent_shocks_ = 0;
};

}  // namespace nvcore::effects
