// How the tracker finds the level: from the first sale, and again after a jump.
#include "nvcore/detail/forecast/tracker.hpp"

#include <cmath>
#include "nvcore/detail/forecast/normal_tail.hpp"

namespace nvcore::adaptive {
namespace {

using namespace tuning;

// How far above a stock that always sold out to put the level. Small counts vary more.
double measured_step(double stock, double grain) {
  return std::max(kMeasuredStep * stock, kMeasuredCountStep * std::sqrt(stock * grain));
}

}  // namespace

// The guess counts for more, the noisier demand is, and for nothing if the level is far from it.
double Tracker::guess_share() const {
  const double level = smoothers.level(), gap = level - guess_;
  const double deviation = now.dispersion.value * now.unit_spread(guess_) / kSpreadPerDeviation;
  const double noise = deviation * deviation, error = kGuessError * std::min(guess_, level);
  if (is_searching() || gap * gap > kGuessOutlier * (error * error + noise / observations))
    return 0;
  const double weight = between(noise / (kGuessError * kGuessError * guess_ * guess_),
                                kLeastGuessWeight, kMostGuessWeight);
  return weight / (weight + observations);
}

// The first sale sets the scale, and may itself have been the outlier.
bool Tracker::scale_is_refuted(const Sale& sale, const Prediction& prediction) {
  if (sale.censored || sale.amount == 0) return false;
  const bool tiny = sale.amount < kTinySale * typical_sale() * std::min(prediction.factor, 1.0);
  tiny_sales_ = tiny ? tiny_sales_ + 1 : 0;
  return tiny_sales_ > kMostTinySales;
}

void Tracker::forget() { *this = Tracker(season_length_); }

void Tracker::start(const Sale& sale, double multiplier) {
  const double periods = ++observations, amount = sale.amount / std::max(multiplier, kLeastDivisor);
  if (amount == 0) return;
  now.typical_sale = {sale.amount, 2};
  if (periods > 1) {
    restart(amount / periods, amount / periods);
    if (sale.censored) streak_chance_ = kSurprise;
  } else if (sale.censored) {
    const double step = measured_step(amount, sale.grain);
    restart(amount, kFirstFitSpread * amount);
    now.lift = now.search_step = step;
    streak_chance_ = kAlarm;
    sell_outs_ = 1;
  } else {
    restart(amount, kFirstSpread * amount);
    fit_.emplace(CensoredFit::Estimate{amount, kFirstFitSpread * amount}, sale.grain);
    fit_->learn({amount, false, sale.grain});
  }
  observations = periods;
}

void Tracker::start_from(double level, double spread) {
  forget();
  now.typical_sale = {level, 2};
  last_amount = level;
  restart(level, spread);
  refresh();
}

void Tracker::rescale(double ratio) {
  smoothers.rescale(ratio);
  now.season.reference *= ratio;
  zeros_.rescale(ratio);
  if (fit_) fit_->rescale(ratio);
  for (double* amount : {&guess_, &last_amount, &now.lift, &now.search_step}) *amount *= ratio;
  refresh();
}

// Level and spread are known as from two observations. The season and the shape of errors stay.
void Tracker::restart(double level, double spread) {
  smoothers.restart(level);
  now.season.reference = level;
  now.dispersion = {spread / now.unit_spread(level), 2};
  fit_.reset();
  observations = 2;
  end_search();
}

void Tracker::end_search() {
  streak_chance_ = 1;
  sell_outs_ = now.search_step = now.lift = 0;
}

// The level that this sale points to. The sale before it must agree, in case this is an outlier.
double Tracker::implied_level(const Sale& sale, const Prediction& prediction) const {
  return std::min(sale.amount / guiding_factor(prediction),
                  kMostSale * std::max(last_amount, now.level));
}

// The step grows only when the stock has followed the last one and sold out again.
void Tracker::search(const Sale& sale, const Prediction& prediction, std::size_t position) {
  const auto [multiplier, factor, mean, spread, unit] = prediction;
  const double stock = implied_level(sale, prediction);
  if (!is_searching() || sale.amount + sale.grain / 2 >= mean * (1 - 1e-9)) {
    if (is_searching()) sell_outs_ = 0;  // the higher stock says all that they did
    const double least = std::max(spread, sale.grain) / guiding_factor(prediction);
    now.search_step = std::min(stock, std::max(kStepGrowth * now.search_step, least));
    now.lift += std::max(0.0, stock + now.search_step - now.level);
    if (!has_seen_demand()) now.season.reference = stock;
    return;
  }
  // Someone else sets the stock: settle a measured step above it.
  const double measured = std::min(now.search_step, measured_step(stock, sale.grain));
  now.search_step += kSearchGain * (measured - now.search_step);
  now.lift = std::max(0.0, now.lift + kSearchGain * (stock + now.search_step - now.level));
  if (season_length_ > 1 && !has_seen_demand()) {  // so its pattern is the only guide to demand's
    Slot<double>& slot = *slots_.at(position);
    now.season.reweigh(slot, now.flat_demand, now.level * multiplier,
                       {mean, spread, sale.amount + measured * factor});
    now.season.learn(slot, {multiplier, factor, sale.amount, 1, 1 / (sell_outs_ + 2)},
                     now.flat_demand);
    slots_.count_update();
  }
}

// Demand has come into view: back where it was before a passing peak, or at a new level.
void Tracker::settle(const Sale& sale, const Prediction& prediction) {
  const double seen = implied_level(sale, prediction), before = smoothers.level();
  const double usual = before + kPassedPeak * now.dispersion.value * now.unit_spread(before);
  if (is_searching() && has_seen_demand() && seen < usual) return end_search();

  const double dispersion = prediction.spread / prediction.unit_spread;
  CensoredFit fit({now.level, dispersion * now.unit_spread(now.level)}, sale.grain);
  fit.add_sell_outs(last_amount, sale.grain, sell_outs_);
  const auto [level, spread] = fit.learn({seen, false, sale.grain});
  if (level > kSmallestSale) now.typical_sale = {level, 2};
  restart(level, spread);
  // Beside a fit, the season learns from sales.
  if (fit.sell_outs() > 0) now.season.reference = last_amount;
  fit_ = fit;
}

// The fit has the more say, the more sell-outs there are for each demand that was seen.
void Tracker::follow_fit(const Lesson& lesson, const Prediction& prediction) {
  if (guiding_factor(prediction) > prediction.factor) return;
  const double amount = lesson.implied_level;
  const auto [level, spread] = fit_->learn({amount, lesson.sale.censored, lesson.sale.grain});
  if (fit_->has_fallen()) {
    const double recent = std::max((amount + last_amount) / 2, kSmallestSale);
    now.typical_sale = {recent, 2};
    return restart(recent, kFirstSpread * recent);
  }
  const double seen = fit_->demands_seen();
  const double share = std::min(1.0, kFitShare * fit_->sell_outs() / (seen * seen));
  smoothers.pull(level, share);
  now.dispersion.value +=
      std::max(share, kLeastFitShare) * (spread / now.unit_spread(level) - now.dispersion.value);
  if (seen < kDemandsToFit) return;
  if (share > 0) now.season.reference = smoothers.level();
  fit_.reset();
}

}  // namespace nvcore::adaptive
