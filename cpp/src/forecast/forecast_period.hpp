// The steps in which a forecast ends a period, alone or in a ForecastRound. They are inlined into
// both, and so compiled for wide vectors too.
#pragma once

#include "forecast/tracker_period.hpp"
#include "nvcore/detail/forecast/forecast.hpp"

namespace nvcore::adaptive {

// Also refines the grain, if this period shows it to be too coarse.
NVCORE_INLINE Sale Forecast::read(const Observation& period) {
  double amount = period.seen < kSmallestSale ? 0 : std::min(period.seen, kLargestSale);
  // Selling all of a stock of whole packs says nothing about the grain.
  if (grain_ > 0 && !is_multiple(amount, grain_) &&
      !(period.censored && is_multiple(amount, options_.grain))) {
    grain_ = is_multiple(amount, 1) && is_multiple(grain_, 1) ? 1 : 0;
    table_.reset();
  }
  if (period.exceeded && period.seen <= period.stock) {
    amount = std::min(amount + grain_, kLargestSale);
  }
  return {amount, period.censored, grain_};
}

NVCORE_INLINE void Forecast::examine(const Observation& period, Lesson& lesson) {
  const Sale& sale = lesson.sale = read(period);
  lesson.kind = Lesson::Kind::empty;
  if ((sale.censored && sale.amount == 0) || coming_.multiplier == 0) return;
  if (table_ && is_slight(coming_.multiplier)) {
    const auto [low, high, chance] = table_->class_of(sale);
    const double below_high = high < kInfinity ? tracker_.cdf(coming_, high) : 1;
    table_revision_ += table_->learn(sale, chance, below_high - tracker_.cdf(coming_, low));
  }
  tracker_.examine(lesson, coming_, position_);
}

NVCORE_INLINE void Forecast::renew_table() {
  // The table ignores the season, which its test would miss on days far above the focus.
  const auto is_seasonal = [&] {
    const double effect = std::abs(coming_.factor / coming_.multiplier - 1) * tracker_.level();
    return effect > tuning::kClearSeason * coming_.spread &&
           effect > tuning::kClearSeason * tracker_.level_spread();
  };
  if (table_ && (table_->is_refuted() || (options_.season > 1 && is_seasonal()))) {
    wait_for_table_ = tuning::kWaitForTable;
    table_.reset();
  } else if (wait_for_table_ > 0) {
    --wait_for_table_;
  } else if (!table_ && has_scale() && tracker_.age() >= tuning::kAgeForTable) {
    lay_out_table();
  }
}

// After each of these three, the coming period's prediction is out of date.
NVCORE_INLINE void Forecast::advance() {
  if (!multipliers_.empty()) multipliers_.pop_back();
  position_ = position_ + 1 < options_.season ? position_ + 1 : 0;
}

NVCORE_INLINE void Forecast::pass_idly() {
  ++idle_;
  advance();
}

NVCORE_INLINE void Forecast::conclude(const Lesson& lesson) {
  if (lesson.kind == Lesson::Kind::empty) return pass_idly();
  tracker_.conclude(lesson, coming_);
  if (is_slight(coming_.multiplier)) renew_table();
  idle_ = 0;
  widens_ = true;
  advance();
}

}  // namespace nvcore::adaptive
