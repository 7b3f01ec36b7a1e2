#include "nvcore/detail/forecast/tracker.hpp"

#include <cmath>

namespace nvcore::adaptive {
namespace {

using namespace tuning;

double jump_factor(const Tracker::Prediction& prediction) {
  return std::max(prediction.factor, kLeastJumpFactor * prediction.multiplier);
}

// What a period is taken to have shown, in spreads from the mean.
struct Error {
  double value;
  double magnitude;
  double information;
};

// The expectations for a logistic error with mean absolute value 1, known to exceed `bound`.
Error error_beyond(double bound) {
  constexpr double kScale = 0.7213475204444817;  // 1 / ln 4
  const double near = std::clamp(bound, -25.0, 25.0);
  const double odds = std::exp(-near / kScale), chance = odds / (1 + odds);
  const double mean = std::max(bound, near) + kScale * std::log1p(odds) / chance;
  return {mean, bound >= 0 ? mean : 1 / chance - mean, 1 - chance};
}

}  // namespace

// Errors grow as the mean to the power 5/8: between Poisson counts (1/2) and a percentage (1).
double Tracker::unit_spread(double mean) const {
  const double root = std::sqrt(mean + kSpreadOffset * typical_sale());
  return root * std::sqrt(std::sqrt(root));
}

Tracker::Prediction Tracker::prediction(std::size_t position, double multiplier) const {
  if (!has_scale()) return {position, multiplier, multiplier, 0, 0, 0};
  const double factor = multiplier * season_.factor(position, prior_demand_);
  const double mean = level_ * factor;
  const double unit = factor != 1 ? unit_spread(mean) : level_unit_spread_;
  return {position,
          multiplier,
          factor,
          mean,
          std::max(dispersion_.value * unit, kLeastSpread * typical_sale()),
          unit};
}

Residual Tracker::learn(const Sale& sale, const Prediction& prediction) {
  Residual residual{prediction.mean, prediction.spread, sale.amount, has_scale() ? 1.0 : 0.0};
  if (has_scale() && sale.censored) {
    const Error error = error_beyond((sale.amount - prediction.mean) / prediction.spread);
    residual.demand = prediction.mean + prediction.spread * error.value;
    residual.information = error.information;
  }
  if (scale_is_refuted(sale, prediction)) *this = Tracker(season_length_);
  if (has_scale()) {
    update(sale, prediction);
  } else {
    start(sale, prediction.multiplier);
  }
  if (sale.amount > 0) last_amount_ = sale.amount / jump_factor(prediction);
  refresh();
  return residual;
}

void Tracker::start_from(double level, double spread) {
  *this = Tracker(season_length_);
  jump(level);
  typical_sale_ = {level, 2};
  dispersion_ = {spread / unit_spread(level), 2};
  successive_difference_ = {dispersion_.value, 1};
  last_amount_ = level;
  refresh();
}

void Tracker::rescale(double ratio) {
  smoothers_.rescale(ratio);
  season_.rescale(ratio);
  last_amount_ *= ratio;
  refresh();
}

// The first sale sets the scale, and may itself have been the outlier.
bool Tracker::scale_is_refuted(const Sale& sale, const Prediction& prediction) {
  if (sale.censored || sale.amount == 0) return false;
  const bool tiny = sale.amount < kTinySale * typical_sale() * std::min(prediction.factor, 1.0);
  tiny_sales_ = tiny ? tiny_sales_ + 1 : 0;
  return tiny_sales_ > kMostTinySales;
}

void Tracker::start(const Sale& sale, double multiplier) {
  const bool first = ++age_ == 1;
  if (sale.amount == 0) return;
  const double share = sale.amount / multiplier / age_;
  if (first && sale.censored) search_step_ = share;
  if (sale.censored) streak_chance_ = first ? kAlarm : kSurprise;
  smoothers_.restart(share + search_step_);
  season_.restart(share + search_step_);
  typical_sale_ = {sale.amount, 2};
  dispersion_ = {(first ? kFirstSpread : 1) * share / unit_spread(share + search_step_), 2};
  successive_difference_ = {dispersion_.value / kMostPerDifference, 1};
}

void Tracker::update(const Sale& sale, const Prediction& prediction) {
  const Distribution predicted = forecast(prediction);
  const double blur = std::max(sale.grain / 2, kLeastErrorWidth * prediction.spread);
  double low = 0, high = 1;
  if (sale.censored) {
    low = predicted.cdf(sale.lower_edge());
  } else if (sale.amount == 0) {
    high = predicted.cdf(sale.grain / 2);
  } else {
    low = predicted.cdf(sale.amount - blur);
    high = predicted.cdf(sale.amount + blur);
  }

  const bool in_streak = sale.censored || 1 - low < kSurprise;
  streak_chance_ = in_streak ? std::max(streak_chance_ * std::max(1 - low, kSurprise), kAlarm) : 1;
  const bool alarmed = streak_chance_ == kAlarm;
  if (alarmed && sale.censored) return search(sale, prediction);
  if (alarmed || is_searching()) return settle(sale, prediction);
  errors_.learn(low, high);
  smooth(sale, prediction);
}

// The level that this sale points to. The sale before it must agree, in case this is an outlier.
double Tracker::jump_target(const Sale& sale, const Prediction& prediction) const {
  return std::min(sale.amount / jump_factor(prediction),
                  kMostSale * std::max(last_amount_, level_));
}

void Tracker::search(const Sale& sale, const Prediction& prediction) {
  // Selling out a stock well below the last step is no news.
  if (is_searching() && sale.amount + sale.grain < prediction.mean * (1 - 1e-9)) return;
  const double target = jump_target(sale, prediction), factor = jump_factor(prediction);
  search_step_ = std::min(
      target, std::max(2 * search_step_, std::max(prediction.spread, sale.grain) / factor));
  const double level = std::max(level_, target + search_step_);
  jump(level);
  typical_sale_.value = std::max(typical_sale(), target * factor);
  dispersion_.value = std::min(dispersion_.value, search_step_ / unit_spread(level));
}

// Demand has come into view at a new level, which is known to within the last stride.
void Tracker::settle(const Sale& sale, const Prediction& prediction) {
  const double level = std::max(jump_target(sale, prediction), level_ - search_step_);
  jump(level);
  typical_sale_ = {level > kSmallestSale ? level : typical_sale(), 2};
  dispersion_ = {std::max(dispersion_.value, search_step_ / unit_spread(level)),
                 std::min(dispersion_.count, 6.0)};
  successive_difference_ = {
      std::max(successive_difference_.value, dispersion_.value / kMostPerDifference), 1};
  search_step_ = 0;
  streak_chance_ = 1;
}

void Tracker::jump(double level) {
  smoothers_.restart(level);
  season_.restart(level);
  age_ = 2;
}

void Tracker::smooth(const Sale& sale, const Prediction& prediction) {
  const auto& [position, multiplier, factor, mean, spread, unit] = prediction;
  // A sell-out is read from the stock up, not from its lower edge. That half grain of optimism
  // stops "demand equals the stock" from confirming itself when counts are small.
  const double gap = (sale.amount - mean) / spread;
  const Error error = sale.censored ? error_beyond(gap) : Error{gap, std::abs(gap), 1};
  const double demand = sale.censored ? mean + spread * error.value : sale.amount;

  // When most periods sell nothing, an ordinary sale is many spreads out and yet no outlier.
  const double ordinary = 2 * (typical_sale() - mean);
  const Outcome outcome{mean, spread,
                        std::clamp(demand, mean - kMostBelow * spread,
                                   mean + std::max(kMostAbove * spread, ordinary))};
  const double most_miss = std::max(kMostError * spread, ordinary);
  dispersion_.add(std::min(error.magnitude * spread, most_miss) / unit, error.information);
  if (demand > 0)
    typical_sale_.add(std::clamp(demand, kSmallestSale, kMostSale * typical_sale()), 1);
  if (dispersion_.value * unit < 1e-9 * spread) dispersion_.value = 0;

  age_ += error.information;
  season_.learn(position,
                {outcome, level_, factor, multiplier, prior_demand_, error.information, 1 / age_});
  smoothers_.learn(outcome, factor, 1 / age_);
  smoothers_.gather(kSmootherRadius * dispersion_.value * level_unit_spread_,
                    1e-9 * typical_sale());
  if (!sale.censored && sale.amount > 0) limit_spread(sale, prediction, most_miss);
}

// When most periods sell out, a high level with a wide spread explains them about as well as the
// truth, and would take years to fade. Sales that lie close together rule it out.
void Tracker::limit_spread(const Sale& sale, const Prediction& prediction, double most_miss) {
  const double factor = jump_factor(prediction);
  const double change = std::abs(sale.amount - last_amount_ * factor);
  successive_difference_.add(std::min(change, most_miss) / prediction.unit_spread, 1);
  if (successive_difference_.value * prediction.unit_spread < 1e-9 * prediction.spread)
    successive_difference_.value = 0;
  const double most =
      kMostPerDifference * successive_difference_.value + sale.grain / 2 / prediction.unit_spread;
  if (dispersion_.value <= most) return;
  const double seen = sale.amount / factor;
  if (seen < smoothers_.level()) smoothers_.pull(seen, 1 - most / dispersion_.value);
  dispersion_.value = most;
}

void Tracker::refresh() {
  level_ = smoothers_.level();
  level_unit_spread_ = unit_spread(level_);
  prior_demand_ =
      kFlatSpreads * dispersion_.value * level_unit_spread_ + kFlatSales * typical_sale();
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
                       {"jitter", save_average(successive_difference_)},
                       {"age", age_},
                       {"streak_chance", streak_chance_},
                       {"stride", search_step_},
                       {"last_amount", last_amount_},
                       {"tiny_sales", tiny_sales_}});
}

void Tracker::restore(const Field& saved) {
  const auto restore_average = [](const Field& average) {
    return Average{average["value"].number(0, kLargestSaved),
                   average["count"].number(1, kAverageMemory)};
  };
  smoothers_.restore(saved["smoothers"]);
  season_.restore(saved["season"]);
  errors_.restore(saved["errors"]);
  typical_sale_ = restore_average(saved["typical_sale"]);
  saved["typical_sale"].require(!has_scale() || typical_sale() > kSmallestSale / 8,
                                "0 or within the range of sales");
  dispersion_ = restore_average(saved["dispersion"]);
  successive_difference_ = restore_average(saved["jitter"]);
  age_ = saved["age"].number(has_scale() ? 1 : 0, kMaxWhole);
  streak_chance_ = saved["streak_chance"].number(kAlarm, 1);
  search_step_ = saved["stride"].number(0, kLargestSaved);
  last_amount_ = saved["last_amount"].number(0, kLargestSaved);
  tiny_sales_ = static_cast<int>(saved["tiny_sales"].whole(0, kMostTinySales));
  refresh();
  for (std::size_t position = 0; position < season_length_; ++position) {
    const Prediction then = prediction(position, 1);
    saved.require(then.mean + then.spread < kLargestSaved, "within the range of sales");
  }
}

}  // namespace nvcore::adaptive
