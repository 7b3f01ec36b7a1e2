#include "nvcore/detail/forecast/tracker.hpp"

#include "kernels/wide_vectors.hpp"
#include "nvcore/detail/forecast/normal_tail.hpp"

namespace nvcore::adaptive {

namespace {

using namespace tuning;

// What a period is taken to have shown.
struct Reading {
  double demand;
  double miss;         // its absolute error
  double information;  // 1 for a demand seen in full, less for a sell-out
};

// A sell-out stands for the demand to be expected, given that it reached the stock.
Reading read(const Sale& sale, const Tracker::Prediction& prediction) {
  const double mean = prediction.mean, deviation = prediction.spread * (1 / kSpreadPerDeviation);
  if (!sale.censored) return {sale.amount, std::abs(sale.amount - mean), 1};
  const double bound = sale.lower_edge() + kOptimism * sale.grain;
  const auto tail =
      NormalTail::beyond((bound - mean) * (1 / prediction.spread) * kSpreadPerDeviation);
  return {mean + deviation * tail.mean, deviation * tail.magnitude, tail.information};
}

}  // namespace

void Tracker::learn(const Sale& sale, const Prediction& prediction) {
  kernels::with_wide_vectors([&] {
    if (tiny_sales_ > 0 || sale.amount < kTinySale * typical_sale()) {
      if (scale_is_refuted(sale, prediction)) *this = Tracker(season_length_);
    }
    if (has_scale()) {
      update(sale, prediction);
    } else {
      start(sale, prediction.multiplier);
      refresh();
    }
    if (sale.amount > 0) last_amount_ = sale.amount / guiding_factor(prediction);
  });
}

void Tracker::update(const Sale& sale, const Prediction& prediction) {
  // The forecast's distribution function at both ends of where demand is known to have been.
  const double blur = std::max(sale.grain / 2, kLeastErrorWidth * prediction.spread);
  double low = 0, high = 1;
  if (sale.amount == 0) {
    high = cdf(prediction, sale.grain / 2);
    zeros_.extend(level_, high);
  } else {
    const double returning = zeros_.level_on_return();
    zeros_.end();
    if (returning > level_) {
      restart(returning, kSpreadOnReturn * returning);
      return refresh();
    }
    low = cdf(prediction, sale.censored ? sale.lower_edge() : sale.amount - blur);
    if (!sale.censored) high = cdf(prediction, sale.amount + blur);
  }

  const bool in_streak = sale.censored || 1 - low < kSurprise;
  streak_chance_ = in_streak ? std::max(streak_chance_ * std::max(1 - low, kSurprise), kAlarm) : 1;
  if (streak_chance_ > kAlarm && !is_searching()) {
    smooth(sale, prediction);
    if (fit_) follow_fit(sale, prediction);
    if (age_ > kGuessLife) guess_ = 0;
    refresh_level();
    errors_.learn(low, high, prediction.mean, prediction.spread);
  } else {
    sale.censored ? search(sale, prediction) : settle(sale, prediction);
    refresh();
  }
  sell_outs_ = sale.censored ? sell_outs_ + 1 : 0;
}

void Tracker::smooth(const Sale& sale, const Prediction& prediction) {
  const auto [position, multiplier, factor, mean, spread, unit] = prediction;
  const double usual_spread = season_length_ > 1 || multiplier != 1 ? level_spread() : spread;
  const auto [demand, miss, information] = read(sale, prediction);

  // When most periods sell nothing, an ordinary sale is many spreads out and yet no outlier.
  const double ordinary = 2 * (typical_sale() - mean);
  // Nor are several low sales in a row: the level has dropped, and only their differences are
  // noise.
  low_sales_ = demand < mean - kMostBelow * spread ? low_sales_ + 1 : 0;
  const bool dropped = low_sales_ >= kLowSalesToDrop;
  const double noise = dropped ? std::min(miss, std::abs(demand - last_amount_ * factor)) : miss;
  const double least = mean - (dropped ? kMostDrop : kMostBelow) * spread;
  const double most = mean + std::max(kMostAbove * spread, ordinary);
  const Outcome outcome{mean, spread, between(demand, least, most)};

  const double most_noise = std::max(kMostError * spread, ordinary);
  dispersion_.add(std::min(noise, most_noise) * (1 / unit), information, kSpreadMemory);
  if (dispersion_.value * unit < 1e-9 * spread) dispersion_.value = 0;
  if (demand > 0)
    typical_sale_.add(between(demand, kSmallestSale, kMostSale * typical_sale()), 1, kSaleMemory);

  age_ += information;
  const double least_gain = 1 / age_;
  if (season_length_ > 1) {
    const double shown = season_.unless_outlier(position, demand, mean, least, most);
    season_.reweigh(position, flat_demand_, level_ * multiplier, {mean, spread, shown});
    Season::Update update{position, multiplier, factor, shown, information, least_gain};
    // Until the spread is known, what sell-outs hid is a guess that would linger in the pattern.
    if (fit_ && sale.censored) {
      update.demand = std::min(sale.amount, shown);
      update.information = 1;
    }
    season_.learn(update, flat_demand_);
  }
  smoothers_.learn(outcome, factor, least_gain, kSmootherRadius * usual_spread,
                   1e-9 * typical_sale());
  flat_demand_ = flat_demand(usual_spread);
}

Json Tracker::save() const {
  const auto save_average = [](const Average& average) {
    return Json::object({{"value", average.value}, {"count", average.count}});
  };
  return Json::object({{"smoothers", smoothers_.save()},
                       {"season", season_.save()},
                       {"errors", errors_.save()},
                       {"typical_sale", save_average(typical_sale_)},
                       {"dispersion", save_average(dispersion_)},
                       {"fit", fit_ ? fit_->save() : Json()},
                       {"zeros", zeros_.save()},
                       {"sell_outs", sell_outs_},
                       {"guess", guess_},
                       {"flat_demand", flat_demand_},
                       {"lift", lift_},
                       {"low_sales", low_sales_},
                       {"age", age_},
                       {"streak_chance", streak_chance_},
                       {"search_step", search_step_},
                       {"last_amount", last_amount_},
                       {"tiny_sales", tiny_sales_}});
}

void Tracker::restore(const Field& saved) {
  const auto restore_average = [](const Field& average) {
    return Average{average["value"].number(0, kLargestSaved),
                   average["count"].number(1, kMaxWhole)};
  };
  smoothers_.restore(saved["smoothers"]);
  season_.restore(saved["season"]);
  errors_.restore(saved["errors"]);
  typical_sale_ = restore_average(saved["typical_sale"]);
  saved["typical_sale"].require(!has_scale() || typical_sale() > kSmallestSale / 8,
                                "0 or within the range of sales");
  dispersion_ = restore_average(saved["dispersion"]);
  if (const Field fit = saved["fit"]; !fit.is_null()) fit_.emplace(fit);
  low_sales_ = static_cast<double>(saved["low_sales"].whole());
  guess_ = saved["guess"].number(0, kLargestSaved);
  lift_ = saved["lift"].number(0, kLargestSaved);
  zeros_.restore(saved["zeros"]);
  sell_outs_ = static_cast<double>(saved["sell_outs"].whole());
  age_ = saved["age"].number(has_scale() ? 1 : 0, kMaxWhole);
  streak_chance_ = saved["streak_chance"].number(0, 1);
  search_step_ = saved["search_step"].number(0, kLargestSaved);
  last_amount_ = saved["last_amount"].number(0, kLargestSaved);
  tiny_sales_ = static_cast<int>(saved["tiny_sales"].whole(0, kMostTinySales));
  refresh();
  if (const Field flat = saved["flat_demand"]; !flat.is_null()) {
    flat_demand_ = flat.number(has_scale() ? kSmallestSale * 1e-6 : 0, kLargestSaved);
  }
  for (std::size_t position = 0; position < season_length_; ++position) {
    const Prediction then = prediction({position});
    saved.require(then.mean + then.spread < kLargestSaved, "within the range of sales");
  }
}

}  // namespace nvcore::adaptive
