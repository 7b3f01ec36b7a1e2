// The arithmetic of the tracker's ordinary periods, for one item or several in lanes: a prediction
// from level, season and spread, and what a period does to those three.
#pragma once

#include "nvcore/detail/checks.hpp"
#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/detail/forecast/season.hpp"

namespace nvcore::adaptive {

// What is known of a period beforehand.
template <class Real>
struct Conditions {
  Real multiplier;
  Real widening;  // of the spread, for the time that will have passed
  Real grain;
};

// The forecast for a period, with the terms that it was made from.
template <class Real>
struct BasicPrediction {
  Real multiplier;
  Real factor;  // the seasonal one times the multiplier
  Real mean;
  Real spread;       // the mean absolute error
  Real unit_spread;  // the spread at a dispersion of 1
};
using Prediction = BasicPrediction<double>;

// What a period is taken to have shown.
template <class Real>
struct Reading {
  Real demand;
  Real miss;            // its absolute error
  Real information;     // 1 for a demand seen in full, less for a sell-out
  Real most_in_season;  // infinite, or the season learns no more demand than this, as seen in full
};

// An exponential average that starts fast. Values count half, so a bad first guess fades soon.
template <class Real>
struct Average {
  Real value;
  Real count;

  NVCORE_INLINE void add(const Real& next, const Real& information, double memory) {
    count = lesser(count + information / 2, memory);
    value += (next - value) * (1 / count);
  }
};

// All that a prediction depends on. In both structs, `slot` is null without a season.
template <class Real>
struct Estimates {
  // Errors grow as the mean to the power 5/8: between Poisson counts (1/2) and a percentage (1).
  NVCORE_INLINE Real unit_spread(const Real& mean) const {
    const Real root = square_root(mean + tuning::kSpreadOffset * typical_sale.value);
    return root * square_root(square_root(root));
  }
  // On a day with a factor of 1.
  NVCORE_INLINE Real level_spread() const { return dispersion.value * unit_spread(level); }
  NVCORE_INLINE void set_flat_demand(const Real& spread) {
    flat_demand = tuning::kFlatSpreads * spread + tuning::kFlatSales * typical_sale.value;
  }

  NVCORE_INLINE BasicPrediction<Real> predict(const Conditions<Real>& conditions,
                                              const Slot<Real>* slot) const {
    const Real multiplier = conditions.multiplier;
    Real factor = multiplier, widening = conditions.widening;
    if (slot) factor *= where(typical_sale.value > 0, season.factor(*slot, flat_demand), 1);
    // The errors of large counts grow nearly in proportion to an effect, as its 7/8 power.
    if (const auto has_effect = multiplier != 1 && multiplier > 0 && level > 0;
        in_any_lane(has_effect)) {
      const Real more = (square_root(square_root(multiplier)) - 1) * level /
                        (level + tuning::kLargeCount * conditions.grain);
      widening *= where(has_effect, 1 + more, 1);
    }
    const Real mean = level * factor;
    const Real unit = widening * unit_spread(mean);
    const Real least = greater(tuning::kLeastSpread * typical_sale.value,
                               tuning::kSpreadPerStep * lesser(lift, search_step) * factor);
    return {multiplier, factor, mean, greater(dispersion.value * unit, least), unit};
  }

  Season<Real> season;
  Average<Real> typical_sale;  // of those above zero
  Average<Real> dispersion;    // mean absolute error over unit_spread()
  // See Slot::factors(). It lags the level by a period, so that its roots need not wait for it.
  Real flat_demand;
  Real search_step;  // from the stock that sold out up to the level
  Real lift;         // how far the search has raised the level above that of the smoothers
  Real level;        // it follows from the smoothers and the lift
};

template <class Real>
struct Smoothing {
  NVCORE_INLINE void learn(const Reading<Real>& reading, const BasicPrediction<Real>& prediction,
                           Slot<Real>* slot) {
    using namespace tuning;
    const auto& [demand, miss, information, most_in_season] = reading;
    const auto& [multiplier, factor, mean, spread, unit] = prediction;
    Real usual_spread = spread;
    if (slot || in_any_lane(multiplier != 1)) {
      usual_spread = now.level_spread();
      if (!slot) usual_spread = where(multiplier != 1, usual_spread, spread);
    }

    // When most periods sell nothing, an ordinary sale is many spreads out and yet no outlier.
    const Real ordinary = 2 * (now.typical_sale.value - mean);
    // Nor are several low sales in a row: the level has dropped, and only their differences are
    // noise.
    low_sales = where(demand < mean - kMostBelow * spread, low_sales + 1, 0);
    const auto dropped = low_sales >= kLowSalesToDrop;
    const Real noise = where(dropped, lesser(miss, absolute(demand - last_amount * factor)), miss);
    const Real least = mean - where(dropped, kMostDrop, kMostBelow) * spread;
    const Real most = mean + greater(kMostAbove * spread, ordinary);
    learn_scale(reading, lesser(noise, greater(kMostError * spread, ordinary)), prediction);

    observations += information;
    const Real least_gain = 1 / observations;
    if (slot) {
      const Real shown = slot->unless_outlier(demand, mean, least, most);
      now.season.reweigh(*slot, now.flat_demand, now.level * multiplier, {mean, spread, shown});
      const Real weight = where(most_in_season < kInfinity, 1, information);
      now.season.learn(*slot,
                       {multiplier, factor, lesser(most_in_season, shown), weight, least_gain},
                       now.flat_demand);
    }
    smoothers.learn({mean, spread, between(demand, least, most)}, factor, least_gain,
                    kSmootherRadius * usual_spread, 1e-9 * now.typical_sale.value);
    now.set_flat_demand(usual_spread);
    now.level = smoothers.level() + now.lift;
  }

  NVCORE_INLINE void learn_scale(const Reading<Real>& reading, const Real& noise,
                                 const BasicPrediction<Real>& prediction) {
    using namespace tuning;
    Average<Real>&dispersion = now.dispersion, &typical = now.typical_sale;
    dispersion.add(noise * (1 / prediction.unit_spread), reading.information, kSpreadMemory);
    const auto is_negligible = dispersion.value * prediction.unit_spread < 1e-9 * prediction.spread;
    dispersion.value = where(is_negligible, 0, dispersion.value);
    // A period without a sale repeats the average, and has no weight.
    const auto has_sale = reading.demand > 0;
    const Real sale = between(reading.demand, kSmallestSale, kMostSale * typical.value);
    typical.add(where(has_sale, sale, typical.value), where(has_sale, 1, 0), kSaleMemory);
  }

  Estimates<Real> now;
  Smoothers<Real> smoothers;
  Real observations;  // since the level last jumped. A sell-out counts for less than one.
  Real last_amount;   // the last above zero, over its factor
  Real low_sales;     // in a row, each an outlier below the mean
};

}  // namespace nvcore::adaptive
