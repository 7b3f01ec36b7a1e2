// The forecaster for demand that moves: level x seasonal factor + spread x error.
//
// It searches upwards while every period sells out, leans on a CensoredFit while few demands have
// been seen, and smooths from then on. A run of periods too high to be chance starts it over.
#pragma once

#include <cmath>
#include <optional>

#include "nvcore/detail/forecast/censored_fit.hpp"
#include "nvcore/detail/forecast/error_shape.hpp"
#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/detail/forecast/season.hpp"
#include "nvcore/detail/forecast/smoothers.hpp"
#include "nvcore/detail/forecast/zero_run.hpp"

namespace nvcore::adaptive {

class Tracker {
 public:
  // What is known of a period beforehand.
  struct Period {
    std::size_t position;  // in the season
    double multiplier = 1;
    double widening = 1;  // of the spread
  };
  // The forecast for a period, with the terms that it was made from.
  struct Prediction {
    std::size_t position;
    double multiplier;
    double factor;  // the seasonal one times the multiplier
    double mean;
    double spread;       // the mean absolute error
    double unit_spread;  // the spread at a dispersion of 1
  };

  // A `guess` above 0 is a prior for the level.
  explicit Tracker(std::size_t season, double guess = 0);

  // Until something has sold there is no scale, and so no forecast.
  bool has_scale() const { return typical_sale_.value > 0; }
  double typical_sale() const { return typical_sale_.value; }
  double level() const { return level_; }
  // On a day with a factor of 1.
  double level_spread() const { return dispersion_.value * unit_spread(level_); }
  // Observations since the level last jumped. A sell-out counts for less than one.
  double age() const { return age_; }
  // The share of an error that the level takes up.
  double gain() const { return smoothers_.gain(); }
  // The search advances only if the stock is at least the mean.
  bool is_searching() const { return search_step_ > 0; }
  const ZeroRun& zeros() const { return zeros_; }

  Prediction prediction(const Period& period) const {
    const auto [position, multiplier, widening] = period;
    const double factor =
        has_scale() ? multiplier * season_.factor(position, flat_demand_) : multiplier;
    const double mean = level_ * factor;
    const double unit = widening * unit_spread(mean);
    const double least = std::max(tuning::kLeastSpread * typical_sale(),
                                  tuning::kSpreadPerStep * std::min(lift_, search_step_) * factor);
    const double spread = std::max(dispersion_.value * unit, least);
    return {position, multiplier, factor, mean, spread, unit};
  }
  Distribution forecast(const Prediction& prediction) const {
    return errors_.around(prediction.mean, prediction.spread);
  }
  // forecast(prediction).cdf(quantity), but quicker.
  double cdf(const Prediction& prediction, double quantity) const {
    return errors_.cdf((quantity - prediction.mean) * (1 / prediction.spread));
  }

  // `prediction` is the current one for the period of the sale.
  void learn(const Sale& sale, const Prediction& prediction);
  void start_from(double level, double spread);
  void rescale(double ratio);
  void prefetch(std::size_t position) const { season_.prefetch(position); }

  Json save() const;
  void restore(const Field& saved);

 private:
  // An exponential average that starts fast. Values count half, so a bad first guess fades soon.
  struct Average {
    double value = 0;
    double count = 1;
    void add(double next, double information, double memory) {
      count = std::min(count + information / 2, memory);
      value += (next - value) * (1 / count);
    }
  };

  // Errors grow as the mean to the power 5/8: between Poisson counts (1/2) and a percentage (1).
  double unit_spread(double mean) const {
    const double root = std::sqrt(mean + tuning::kSpreadOffset * typical_sale());
    return root * std::sqrt(std::sqrt(root));
  }
  void refresh_level() {
    level_ = smoothers_.level() + lift_;
    if (guess_ > 0 && has_scale()) level_ += guess_share() * (guess_ - level_);
  }
  double flat_demand(double spread) const {
    return tuning::kFlatSpreads * spread + tuning::kFlatSales * typical_sale();
  }
  void refresh() {
    refresh_level();
    flat_demand_ = flat_demand(level_spread());
  }

  // Every period: tracker.cpp.
  void update(const Sale& sale, const Prediction& prediction);
  void smooth(const Sale& sale, const Prediction& prediction);

  // While the level is being found: tracker_start.cpp.
  bool has_seen_demand() const { return age_ >= 2; }
  bool scale_is_refuted(const Sale& sale, const Prediction& prediction);
  void start(const Sale& sale, double multiplier);
  void restart(double level, double spread);
  void search(const Sale& sale, const Prediction& prediction);
  double guess_share() const;
  void end_search();
  void settle(const Sale& sale, const Prediction& prediction);
  void follow_fit(const Sale& sale, const Prediction& prediction);
  double implied_level(const Sale& sale, const Prediction& prediction) const;

  Smoothers smoothers_;
  Season season_;
  ErrorShape errors_;
  Average typical_sale_;  // of those above zero
  Average dispersion_;    // mean absolute error over unit_spread()
  std::optional<CensoredFit> fit_;
  ZeroRun zeros_;
  double guess_;  // 0 once it has been outlived
  double age_ = 0;
  double streak_chance_ = 1;  // of the current run of sell-outs and very high demands
  double sell_outs_ = 0;      // in a row, since the search last advanced
  double search_step_ = 0;    // from the stock that sold out up to the level
  double lift_ = 0;           // how far the search has raised the level above that of the smoothers
  double last_amount_ = 0;    // the last above zero, over its factor
  double low_sales_ = 0;      // in a row, each an outlier below the mean
  int tiny_sales_ = 0;        // in a row, each far below the typical sale
  // See Season::factor(). It lags the level by a period, so that its roots need not wait for it.
  double flat_demand_ = 0;

  // These follow from the rest.
  std::size_t season_length_;
  double level_ = 0;
};

// The factor by which to divide a sale. A quiet day is a poor guide to the level.
inline double guiding_factor(const Tracker::Prediction& prediction) {
  return std::max(prediction.factor, tuning::kLeastGuidingFactor * prediction.multiplier);
}

}  // namespace nvcore::adaptive
