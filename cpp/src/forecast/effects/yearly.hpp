// A pattern over the year: a smooth curve through the surprises of earlier years.
#pragma once

#include "forecast/effects/evidence.hpp"
#include "forecast/effects/moment.hpp"
#include "forecast/effects/tuning.hpp"

namespace nvcore::effects {

template <class Real>
class YearlyPattern {
 public:
  // A surprise is measured against a level that has absorbed the earlier ones, so the pattern is
  // the surprise plus a running sum of those. `absorbed` is that sum, which this advances.
  NVCORE_INLINE Real next(const Moment& moment, double days_per_period, Real& absorbed) const {
    const Real surprise = (1 - moment.past_week) * weeks_[moment.week].mean +
                          moment.past_week * weeks_[(moment.week + 1) % kWeeks].mean;
    const Real pattern = surprise + absorbed;
    // The sum fades, or last year's growth would be taken for a pattern.
    const double kept = days_per_period == 1 ? 0.99 : 0.97;
    absorbed =
        where(absolute(pattern) < 1e-30, 0, kept * (absorbed + tuning::kReferenceGain * surprise));
    return pattern;
  }

  // Counts the evidence on the weeks that have passed.
  NVCORE_INLINE void move_to(const Moment& moment) {
    for (; week_ != moment.week; week_ = (week_ + 1) % kWeeks) {
      Week& week = weeks_[week_];
      const Real old_sum = week.mean * (week.weight + tuning::kCellPrior);
      const Real weight = tuning::kKeptPerYear * week.weight + pending_[0].weight;
      const Real sum = tuning::kKeptPerYear * old_sum + pending_[0].sum;
      const auto has_news = pending_[0].weight > 0;
      week = {where(has_news, sum / (weight + tuning::kCellPrior), week.mean),
              where(has_news, weight, week.weight)};
      pending_ = {pending_[1], {}};
    }
  }

  // After move_to() for the same moment.
  NVCORE_INLINE void learn(const Moment& moment, const BasicMean<Real>& surprise) {
    const double later = moment.past_week, earlier = 1 - later;
    pending_[0].add({earlier * surprise.weight, earlier * surprise.sum});
    pending_[1].add({later * surprise.weight, later * surprise.sum});
  }

 private:
  struct Week {
    Real mean;
    Real weight;
  };

  std::size_t week_ = 0;
  // This year's evidence on `week_` and the next, held back until they have passed.
  std::array<BasicMean<Real>, 2> pending_{};
  std::array<Week, kWeeks> weeks_{};
};

}  // namespace nvcore::effects
