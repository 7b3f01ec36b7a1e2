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

Tracker::Tracker(std::size_t season, double guess)
    : season_(season), guess_(guess), season_length_(season) {
  if (guess > 0) smoothers_.favour_slowest(kSlowestShare);
}

// The guess counts for more, the noisier demand is, and for nothing if the level is far from it.
double Tracker::guess_share() const {
  const double level = smoothers_.level(), gap = level - guess_;
  const double deviation = dispersion_.value * unit_spread(guess_) / kSpreadPerDeviation;
  const double noise = deviation * deviation, error = kGuessError * std::min(guess_, level);
  if (is_searching() || gap * gap > kGuessOutlier * (error * error + noise / age_)) return 0;
  const double weight = between(noise / (kGuessError * kGuessError * guess_ * guess_),
                                kLeastGuessWeight, kMostGuessWeight);
  return weight / (weight + age_);
}

// The first sale sets the scale, and may itself have been the outlier.
bool Tracker::scale_is_refuted(const Sale& sale, const Prediction& prediction) {
  if (sale.censored || sale.amount == 0) return false;
  const bool tiny = sale.amount < kTinySale * typical_sale() * std::min(prediction.factor, 1.0);
  tiny_sales_ = tiny ? tiny_sales_ + 1 : 0;
  return tiny_sales_ > kMostTinySales;
}

void Tracker::start(const Sale& sale, double multiplier) {
  const double periods = ++age_, amount = sale.amount / multiplier;
  if (amount == 0) return;
  typical_sale_ = {sale.amount, 2};
  if (periods > 1) {
    restart(amount / periods, amount / periods);
    if (sale.censored) streak_chance_ = kSurprise;
  } else if (sale.censored) {
    const double step = measured_step(amount, sale.grain);
    restart(amount, kFirstFitSpread * amount);
    lift_ = search_step_ = step;
    streak_chance_ = kAlarm;
    sell_outs_ = 1;
  } else {
    restart(amount, kFirstSpread * amount);
    fit_.emplace(CensoredFit::Estimate{amount, kFirstFitSpread * amount}, sale.grain);
    fit_->learn({amount, false, sale.grain});
  }
  age_ = periods;
}

void Tracker::start_from(double level, double spread) {
  *this = Tracker(season_length_);
  typical_sale_ = {level, 2};
  last_amount_ = level;
  restart(level, spread);
  refresh();
}

void Tracker::rescale(double ratio) {
  smoothers_.rescale(ratio);
  season_.rescale(ratio);
  zeros_.rescale(ratio);
  if (fit_) fit_->rescale(ratio);
  for (double* amount : {&guess_, &last_amount_, &lift_, &search_step_}) *amount *= ratio;
  refresh();
}

// Level and spread are known as from two observations. The season and the shape of errors stay.
void Tracker::restart(double level, double spread) {
  smoothers_.restart(level);
  season_.restart(level);
  dispersion_ = {spread / unit_spread(level), 2};
  fit_.reset();
  age_ = 2;
  end_search();
}

void Tracker::end_search() {
  streak_chance_ = 1;
  sell_outs_ = search_step_ = lift_ = 0;
}

// The level that this sale points to. The sale before it must agree, in case this is an outlier.
double Tracker::implied_level(const Sale& sale, const Prediction& prediction) const {
  return std::min(sale.amount / guiding_factor(prediction),
                  kMostSale * std::max(last_amount_, level_));
}

// The step grows only when the stock has followed the last one and sold out again.
void Tracker::search(const Sale& sale, const Prediction& prediction) {
  const auto [position, multiplier, factor, mean, spread, unit] = prediction;
  const double stock = implied_level(sale, prediction);
  if (!is_searching() || sale.amount + sale.grain / 2 >= mean * (1 - 1e-9)) {
    if (is_searching()) sell_outs_ = 0;  // the higher stock says all that they did
    const double least = std::max(spread, sale.grain) / guiding_factor(prediction);
    search_step_ = std::min(stock, std::max(kStepGrowth * search_step_, least));
    lift_ += std::max(0.0, stock + search_step_ - level_);
    if (!has_seen_demand()) season_.restart(stock);
    return;
  }
  // Someone else sets the stock: settle a measured step above it.
  const double measured = std::min(search_step_, measured_step(stock, sale.grain));
  search_step_ += kSearchGain * (measured - search_step_);
  lift_ = std::max(0.0, lift_ + kSearchGain * (stock + search_step_ - level_));
  if (season_length_ > 1 && !has_seen_demand()) {  // so its pattern is the only guide to demand's
    season_.reweigh(position, flat_demand_, level_ * multiplier,
                    {mean, spread, sale.amount + measured * factor});
    season_.learn({position, multiplier, factor, sale.amount, 1, 1 / (sell_outs_ + 2)},
                  flat_demand_);
  }
}

// Demand has come into view: back where it was before a passing peak, or at a new level.
void Tracker::settle(const Sale& sale, const Prediction& prediction) {
  const double seen = implied_level(sale, prediction), before = smoothers_.level();
  const double usual = before + kPassedPeak * dispersion_.value * unit_spread(before);
  if (is_searching() && has_seen_demand() && seen < usual) return end_search();

  const double dispersion = prediction.spread / prediction.unit_spread;
  CensoredFit fit({level_, dispersion * unit_spread(level_)}, sale.grain);
  fit.add_sell_outs(last_amount_, sale.grain, sell_outs_);
  const auto [level, spread] = fit.learn({seen, false, sale.grain});
  if (level > kSmallestSale) typical_sale_ = {level, 2};
  restart(level, spread);
  // Beside a fit, the season learns from sales.
  if (fit.sell_outs() > 0) season_.restart(last_amount_);
  fit_ = fit;
}

// The fit has the more say, the more sell-outs there are for each demand that was seen.
void Tracker::follow_fit(const Sale& sale, const Prediction& prediction) {
  if (guiding_factor(prediction) > prediction.factor) return;
  const double amount = implied_level(sale, prediction);
  const auto [level, spread] = fit_->learn({amount, sale.censored, sale.grain});
  if (fit_->has_fallen()) {
    const double recent = std::max((amount + last_amount_) / 2, kSmallestSale);
    typical_sale_ = {recent, 2};
    return restart(recent, kFirstSpread * recent);
  }
  const double seen = fit_->demands_seen();
  const double share = std::min(1.0, kFitShare * fit_->sell_outs() / (seen * seen));
  smoothers_.pull(level, share);
  dispersion_.value +=
      std::max(share, kLeastFitShare) * (spread / unit_spread(level) - dispersion_.value);
  if (seen < kDemandsToFit) return;
  if (share > 0) season_.restart(smoothers_.level());
  fit_.reset();
}

}  // namespace nvcore::adaptive
