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
  struct Outlook {
    std::size_t position;
    double factor;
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
  // Whether it is raising the level in doubling steps, to find demand that has outrun it.
  // The search advances only if the stock is at least the mean.
  bool is_searching() const { return stride_ > 0; }

  Outlook outlook(std::size_t position) const;
  Forecast forecast(const Outlook& outlook) const {
    return errors_.around(outlook.mean, outlook.spread);
  }

  // `outlook` is the current one for the period of the sale.
  void learn(const Sale& sale, const Outlook& outlook);

  Json save() const;
  void restore(const Field& saved);

 private:
  // An exponential average that starts fast. Values count half, so a bad first guess fades soon.
  struct Average {
    double value = 0;
    double count = 1;
    void add(double next, double information) {
      count = std::min(count + information / 2, 20.0);
      value += (next - value) / count;
    }
  };

  double unit_spread(double mean) const;
  bool scale_is_refuted(const Sale& sale, const Outlook& outlook);
  void start(const Sale& sale);
  void update(const Sale& sale, const Outlook& outlook);
  void search(const Sale& sale, const Outlook& outlook);
  void settle(const Sale& sale, const Outlook& outlook);
  void smooth(const Sale& sale, const Outlook& outlook);
  void limit_spread(const Sale& sale, const Outlook& outlook, double most_miss);
  double jump_target(const Sale& sale, const Outlook& outlook) const;
  void jump(double level);
  void refresh();

  Smoothers smoothers_;
  Season season_;
  ErrorShape errors_;
  Average typical_sale_;  // of those above zero
  Average dispersion_;    // mean absolute error over unit_spread()
  Average jitter_;        // the same for the change from the last sale to a demand seen in full
  double age_ = 0;
  double streak_chance_ = 1;  // of the current run of sell-outs and very high demands
  double stride_ = 0;         // the last step of a search
  double last_amount_ = 0;    // the last above zero, over its seasonal factor
  int tiny_sales_ = 0;        // in a row, each far below the typical sale

  // These follow from the rest.
  std::size_t season_length_;
  double level_ = 0;
  double level_unit_spread_ = 0;
  double caution_ = 0;
};

}  // namespace nvcore::adaptive
