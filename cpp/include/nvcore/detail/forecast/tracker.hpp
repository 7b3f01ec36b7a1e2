// The forecaster for demand that moves: level x seasonal factor + spread x error.
#pragma once

#include "nvcore/detail/forecast/error_shape.hpp"
#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/detail/forecast/season.hpp"
#include "nvcore/detail/forecast/smoothers.hpp"

namespace nvcore::adaptive {

class Tracker {
 public:
  // The forecast for one position in the season, with the terms that it was made from.
  struct Prediction {
    std::size_t position;
    double multiplier;
    double factor;  // the seasonal one times the multiplier
    double mean;
    double spread;
    double unit_spread;  // the spread at a dispersion of 1
  };

  explicit Tracker(std::size_t season) : season_(season), season_length_(season) {}

  // Until something has sold there is no scale, and so no forecast.
  bool has_scale() const { return typical_sale_.value > 0; }
  double typical_sale() const { return typical_sale_.value; }
  // Observations since the level last jumped. A sell-out counts for less than one.
  double age() const { return age_; }
  double persistence() const { return std::max(smoothers_.gain(), 1 / (age_ + 1)); }
  // Whether it is raising the level in doubling steps, to find demand that has outrun it.
  // The search advances only if the stock is at least the mean.
  bool is_searching() const { return search_step_ > 0; }

  Prediction prediction(std::size_t position, double multiplier) const;
  Distribution forecast(const Prediction& prediction) const {
    return errors_.around(prediction.mean, prediction.spread);
  }

  // `prediction` is the current one for the period of the sale.
  Residual learn(const Sale& sale, const Prediction& prediction);
  void start_from(double level, double spread);
  void rescale(double ratio);

  Json save() const;
  void restore(const Field& saved);

 private:
  // An exponential average that starts fast. Values count half, so a bad first guess fades soon.
  struct Average {
    double value = 0;
    double count = 1;
    void add(double next, double information) {
      count = std::min(count + information / 2, tuning::kAverageMemory);
      value += (next - value) / count;
    }
  };

  double unit_spread(double mean) const;
  bool scale_is_refuted(const Sale& sale, const Prediction& prediction);
  void start(const Sale& sale, double multiplier);
  void update(const Sale& sale, const Prediction& prediction);
  void search(const Sale& sale, const Prediction& prediction);
  void settle(const Sale& sale, const Prediction& prediction);
  void smooth(const Sale& sale, const Prediction& prediction);
  void limit_spread(const Sale& sale, const Prediction& prediction, double most_miss);
  double jump_target(const Sale& sale, const Prediction& prediction) const;
  void jump(double level);
  void refresh();

  Smoothers smoothers_;
  Season season_;
  ErrorShape errors_;
  Average typical_sale_;           // of those above zero
  Average dispersion_;             // mean absolute error over unit_spread()
  Average successive_difference_;  // the same for the change from the last sale to a demand seen in
                                   // full
  double age_ = 0;
  double streak_chance_ = 1;  // of the current run of sell-outs and very high demands
  double search_step_ = 0;    // the last step of a search
  double last_amount_ = 0;    // the last above zero, over its seasonal factor
  int tiny_sales_ = 0;        // in a row, each far below the typical sale

  // These follow from the rest.
  std::size_t season_length_;
  double level_ = 0;
  double level_unit_spread_ = 0;
  double prior_demand_ = 0;
};

}  // namespace nvcore::adaptive
