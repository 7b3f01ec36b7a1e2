#include "nvcore/detail/forecast/forecast.hpp"
#include <cmath>

namespace nvcore::adaptive {
namespace {

constexpr double kLargestMultiplier = 1e9;

}  // namespace

Forecast::Forecast(const Options& options)
    : options_(options),
      grain_(options.grain),
      tracker_(options.season, options.guess_is_informed ? options.first_guess : 0) {
  move_to(0);
}

Tracker::Period Forecast::period(std::size_t ahead, std::size_t unseen) const {
  const double known = multiplier(ahead), level = tracker_.level();
  double widening = 1;
  if (const double periods = idle_ + static_cast<double>(unseen); periods > 0 && widens_) {
    // The level wanders while nobody looks, if the blend has found more gain of use than noise
    // asks.
    const double drift = std::max(0.0, tracker_.gain() - tuning::kGainOfNoise);
    const double growth = periods * tuning::kGrowthPerDrift * drift * drift;
    widening = std::sqrt(1 + growth / (1 + growth / tuning::kMostGrowth));
  }
  // The errors of large counts grow nearly in proportion to an effect, as its 7/8 power.
  if (known != 1 && known > 0 && level > 0) {
    widening *=
        1 + (std::sqrt(std::sqrt(known)) - 1) * level / (level + tuning::kLargeCount * grain_);
  }
  return {position(ahead), known, widening};
}

void Forecast::set_multipliers(std::span<const double> multipliers) {
  for (const double each : multipliers) check_between("multiplier", each, 0, kLargestMultiplier);
  multipliers_.assign(multipliers.rbegin(), multipliers.rend());
  move_to(position());
}

void Forecast::start_from(double level, double spread) {
  tracker_.start_from(check_between("level", level, kSmallestSale, kLargestSale),
                      check_between("spread", spread, 0, kLargestSale));
  table_.reset();
  move_to(position());
}

void Forecast::rescale(double ratio) {
  tracker_.rescale(check_between("ratio", ratio, 1 / kLargestMultiplier, kLargestMultiplier));
  move_to(position());
}

void Forecast::learn(const Observation& period) {
  const Sale sale = read(period);
  if ((sale.censored && sale.amount == 0) || multiplier() == 0) return skip();
  const bool ordinary = is_ordinary(0);
  if (table_ && ordinary) {
    const auto [low, high, chance] = table_->class_of(sale);
    const double below_high = high < kInfinity ? tracker_.cdf(coming_, high) : 1;
    table_revision_ += table_->learn(sale, chance, below_high - tracker_.cdf(coming_, low));
  }
  tracker_.learn(sale, coming_);
  if (ordinary) renew_table();
  idle_ = 0;
  widens_ = true;
  advance();
}

void Forecast::skip() {
  ++idle_;
  advance();
}

void Forecast::advance() {
  if (!multipliers_.empty()) multipliers_.pop_back();
  move_to(position() + 1 < options_.season ? position() + 1 : 0);
}

// Also refines the grain, if this period shows it to be too coarse.
Sale Forecast::read(const Observation& period) {
  double amount = period.seen < kSmallestSale ? 0 : std::min(period.seen, kLargestSale);
  // Selling all of a stock of whole packs says nothing about the grain.
  if (grain_ > 0 && !is_multiple(amount, grain_) &&
      !(period.censored && is_multiple(amount, options_.grain))) {
    grain_ = is_multiple(amount, 1) && is_multiple(grain_, 1) ? 1 : 0;
    table_.reset();
  }
  if (period.exceeded && period.seen <= period.stock) {
    amount = std::min(amount + grain_, kLargestSale);
  }
  return {amount, period.censored, grain_};
}

void Forecast::renew_table() {
  // The table ignores the season, which its test would miss on days far above the focus.
  const auto is_seasonal = [&] {
    const double effect = std::abs(coming_.factor / coming_.multiplier - 1) * tracker_.level();
    return effect > tuning::kClearSeason * coming_.spread &&
           effect > tuning::kClearSeason * tracker_.level_spread();
  };
  if (table_ && (table_->is_refuted() || (options_.season > 1 && is_seasonal()))) {
    wait_for_table_ = tuning::kWaitForTable;
    table_.reset();
  } else if (wait_for_table_ > 0) {
    --wait_for_table_;
  } else if (!table_ && has_scale() && tracker_.age() >= tuning::kAgeForTable) {
    const Tracker::Prediction now = tracker_.prediction({position()});
    table_.emplace(tracker_.forecast(now).in_grains_of(grain_), options_.focus);
    ++table_revision_;
  }
}

Json Forecast::save() const {
  return Json::object({{"grain", grain_},
                       {"tracker", tracker_.save()},
                       {"table", table_ ? table_->save() : Json()},
                       {"wait_for_table", wait_for_table_},
                       {"idle", idle_},
                       {"widens", widens_},
                       {"multipliers", std::vector(multipliers_.rbegin(), multipliers_.rend())}});
}

void Forecast::restore(const Field& saved, std::int64_t periods) {
  grain_ = saved["grain"].number();
  saved["grain"].require(
      grain_ == options_.grain || (options_.grain > 0 && (grain_ == 0 || grain_ == 1)),
      "the lot, 1 or 0");
  tracker_.restore(saved["tracker"]);
  if (const Field table = saved["table"]; !table.is_null()) {
    table.require(has_scale(), "null until something has sold");
    table_.emplace(table, grain_, options_.focus);
  }
  wait_for_table_ = static_cast<int>(saved["wait_for_table"].whole(0, tuning::kWaitForTable));
  idle_ = static_cast<double>(saved["idle"].whole());
  widens_ = saved["widens"].flag();
  const Field multipliers = saved["multipliers"];
  multipliers_ = multipliers.numbers(multipliers.items().size(), 0, kLargestMultiplier);
  std::ranges::reverse(multipliers_);
  move_to(static_cast<std::size_t>(periods) % options_.season);
}

}  // namespace nvcore::adaptive
