// What the tracker does every period, before and after the smoothing.
#pragma once

#include "nvcore/detail/forecast/normal_tail.hpp"
#include "nvcore/detail/forecast/tracker.hpp"

namespace nvcore::adaptive {

// A sell-out stands for the demand to be expected, given that it reached the stock.
NVCORE_INLINE Reading<double> reading_of(const Sale& sale, const Prediction& prediction) {
  const double mean = prediction.mean, deviation = prediction.spread * (1 / kSpreadPerDeviation);
  if (!sale.censored) return {sale.amount, std::abs(sale.amount - mean), 1, kInfinity};
  const double bound = sale.lower_edge() + tuning::kOptimism * sale.grain;
  const auto tail =
      NormalTail::beyond((bound - mean) * (1 / prediction.spread) * kSpreadPerDeviation);
  return {mean + deviation * tail.mean, deviation * tail.magnitude, tail.information, kInfinity};
}

NVCORE_INLINE void Tracker::examine(Lesson& lesson, const Prediction& prediction,
                                    std::size_t position) {
  using namespace tuning;
  const Sale& sale = lesson.sale;
  lesson.kind = Lesson::Kind::special;
  if (tiny_sales_ > 0 || sale.amount < kTinySale * typical_sale()) {
    if (scale_is_refuted(sale, prediction)) forget();
  }
  if (!has_scale()) {
    start(sale, prediction.multiplier);
    return refresh();
  }

  // The forecast's distribution function at both ends of where demand is known to have been.
  const double blur = std::max(sale.grain / 2, kLeastErrorWidth * prediction.spread);
  double low = 0, high = 1;
  if (sale.amount == 0) {
    high = cdf(prediction, sale.grain / 2);
    zeros_.extend(now.level, high);
  } else {
    const double returning = zeros_.level_on_return();
    zeros_.end();
    if (returning > now.level) {
      restart(returning, kSpreadOnReturn * returning);
      return refresh();
    }
    low = cdf(prediction, sale.censored ? sale.lower_edge() : sale.amount - blur);
    if (!sale.censored) high = cdf(prediction, sale.amount + blur);
  }

  const bool in_streak = sale.censored || 1 - low < kSurprise;
  streak_chance_ = in_streak ? std::max(streak_chance_ * std::max(1 - low, kSurprise), kAlarm) : 1;
  if (streak_chance_ <= kAlarm || is_searching()) {
    sale.censored ? search(sale, prediction, position) : settle(sale, prediction);
    count_sell_out(sale);
    return refresh();
  }
  lesson.low = low;
  lesson.high = high;
  lesson.kind = Lesson::Kind::ordinary;
  lesson.reading = reading_of(sale, prediction);
  if (!fit_) return;
  lesson.implied_level = implied_level(sale, prediction);
  // Until the spread is known, what sell-outs hid is a guess that would linger in the pattern.
  if (sale.censored) lesson.reading.most_in_season = sale.amount;
}

NVCORE_INLINE void Tracker::reshape(const Lesson& lesson, const Prediction& prediction) {
  errors_.learn(lesson.low, lesson.high, prediction.mean, prediction.spread);
}

NVCORE_INLINE void Tracker::conclude(const Lesson& lesson, const Prediction& prediction) {
  if (lesson.kind == Lesson::Kind::ordinary) {
    if (!slots_.empty()) slots_.count_update();
    if (fit_ || guess_ > 0) {
      if (fit_) follow_fit(lesson, prediction);
      if (observations > tuning::kGuessLife) guess_ = 0;
      refresh_level();
    }
    count_sell_out(lesson.sale);
  }
  if (lesson.sale.amount > 0) last_amount = lesson.sale.amount / guiding_factor(prediction);
}

}  // namespace nvcore::adaptive
