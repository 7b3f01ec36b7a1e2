// The forecaster for demand that moves: level x seasonal factor + spread x error.
//
// It searches upwards while every period sells out, leans on a CensoredFit while few demands have
// been seen, and smooths from then on. A run of periods too high to be chance starts it over.
#pragma once

#include <optional>

#include "nvcore/detail/forecast/censored_fit.hpp"
#include "nvcore/detail/forecast/error_shape.hpp"
#include "nvcore/detail/forecast/smoothing.hpp"
#include "nvcore/detail/forecast/zero_run.hpp"

namespace nvcore::adaptive {

// A period on its way through a tracker.
struct Lesson {
  enum class Kind {
    empty,     // it teaches nothing
    special,   // it starts or moves the level, which examine() has seen to
    ordinary,  // it is smoothed
  };

  Sale sale;
  Kind kind;
  // Of an ordinary period.
  Reading<double> reading;
  double low, high;          // the forecast's distribution function at both ends of the demand
  double implied_level = 0;  // only beside a CensoredFit
};

class Tracker : private Smoothing<double> {
 public:
  // A `guess` above 0 is a prior for the level.
  explicit Tracker(std::size_t season, double guess = 0);

  // Until something has sold there is no scale, and so no forecast.
  bool has_scale() const { return typical_sale() > 0; }
  double typical_sale() const { return now.typical_sale.value; }
  double level() const { return now.level; }
  double level_spread() const { return now.level_spread(); }
  double age() const { return observations; }
  // The share of an error that the level takes up.
  double gain() const { return smoothers.gain(); }
  // The search advances only if the stock is at least the mean.
  bool is_searching() const { return now.search_step > 0; }
  const ZeroRun& zeros() const { return zeros_; }

  Prediction prediction(std::size_t position, const Conditions<double>& given = {1, 1, 0}) const {
    return now.predict(given, slots_.at(position));
  }
  Distribution forecast(const Prediction& prediction) const {
    return errors_.around(prediction.mean, prediction.spread);
  }
  // forecast(prediction).cdf(quantity), but quicker.
  double cdf(const Prediction& prediction, double quantity) const {
    return errors_.cdf((quantity - prediction.mean) * (1 / prediction.spread));
  }

  // A period is learned in steps, so that several trackers can take each together: examine(), then
  // for an ordinary period reshape() and Smoothing::learn() in any order, and lastly conclude().
  // They are in tracker_period.hpp. `prediction` is the one that was made for the period.
  inline void examine(Lesson& lesson, const Prediction& prediction, std::size_t position);
  inline void reshape(const Lesson& lesson, const Prediction& prediction);
  inline void conclude(const Lesson& lesson, const Prediction& prediction);
  Smoothing<double>& smoothing() { return *this; }
  Slot<double>* slot(std::size_t position) { return slots_.at(position); }

  void start_from(double level, double spread);
  void rescale(double ratio);
  void prefetch(std::size_t position) const { slots_.prefetch(position); }

  Json save() const;
  void restore(const Field& saved);

 private:
  void refresh_level() {
    now.level = smoothers.level() + now.lift;
    if (guess_ > 0 && has_scale()) now.level += guess_share() * (guess_ - now.level);
  }
  void refresh();
  void count_sell_out(const Sale& sale) { sell_outs_ = sale.censored ? sell_outs_ + 1 : 0; }

  // While the level is being found: tracker_start.cpp. That is seldom, so the longer ones stay out
  // of the code for ordinary periods.
  bool has_seen_demand() const { return observations >= 2; }
  bool scale_is_refuted(const Sale& sale, const Prediction& prediction);
  [[gnu::noinline]] void forget();
  [[gnu::noinline]] void start(const Sale& sale, double multiplier);
  void restart(double level, double spread);
  [[gnu::noinline]] void search(const Sale& sale, const Prediction& prediction,
                                std::size_t position);
  double guess_share() const;
  void end_search();
  [[gnu::noinline]] void settle(const Sale& sale, const Prediction& prediction);
  [[gnu::noinline]] void follow_fit(const Lesson& lesson, const Prediction& prediction);
  double implied_level(const Sale& sale, const Prediction& prediction) const;

  Slots slots_;
  ErrorShape errors_;
  ZeroRun zeros_;
  double guess_;              // 0 once it has been outlived
  double streak_chance_ = 1;  // of the current run of sell-outs and very high demands
  double sell_outs_ = 0;      // in a row, since the search last advanced
  int tiny_sales_ = 0;        // in a row, each far below the typical sale
  std::size_t season_length_;
  std::optional<CensoredFit> fit_;
};

// The factor by which to divide a sale. A quiet day is a poor guide to the level.
inline double guiding_factor(const Prediction& prediction) {
  return std::max({prediction.factor, tuning::kLeastGuidingFactor * prediction.multiplier,
                   tuning::kLeastDivisor});
}

}  // namespace nvcore::adaptive
