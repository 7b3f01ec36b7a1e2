#include "nvcore/detail/forecast/forecast.hpp"

namespace nvcore::adaptive {
namespace {

constexpr double kLargestMultiplier = 1e9;

}  // namespace

Forecast::Forecast(const Options& options)
    : options_(options),
      grain_(options.grain),
      tracker_(options.season),
      coming_(tracker_.prediction(0, 1)) {}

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

Residual Forecast::learn(const Observation& period) {
  const Sale sale = read(period);
  Residual residual{coming_.mean, coming_.spread, coming_.mean, 0};
  if ((!sale.censored || sale.amount > 0) && multiplier() > 0) {
    const bool ordinary = multiplier() == 1;
    if (table_ && ordinary) table_->learn(sale, tracker_.forecast(coming_), options_.focus);
    residual = tracker_.learn(sale, coming_);
    if (ordinary) renew_table();
  }
  skip();
  return residual;
}

void Forecast::skip() {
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
  if (table_ && table_->is_refuted()) {
    table_.reset();
    wait_for_table_ = tuning::kWaitForTable;
  } else if (wait_for_table_ > 0) {
    --wait_for_table_;
  } else if (!table_ && has_scale() && tracker_.age() >= tuning::kAgeForTable) {
    const Tracker::Prediction now = tracker_.prediction(position(), 1);
    table_.emplace(tracker_.forecast(now), now.mean, now.spread, grain_, options_.focus);
  }
}

Json::Object Forecast::save() const {
  return {{"grain", grain_},
          {"tracker", tracker_.save()},
          {"table", table_ ? table_->save() : Json()},
          {"wait_for_table", wait_for_table_}};
}

void Forecast::restore(const Field& saved, std::int64_t periods) {
  grain_ = saved["grain"].number();
  saved["grain"].require(
      grain_ == options_.grain || (options_.grain > 0 && (grain_ == 0 || grain_ == 1)),
      "the lot, 1 or 0");
  tracker_.restore(saved["tracker"]);
  if (const Field table = saved["table"]; !table.is_null()) {
    table.require(has_scale(), "null until something has sold");
    table_.emplace(table);
  }
  wait_for_table_ = static_cast<int>(saved["wait_for_table"].whole(0, tuning::kWaitForTable));
  move_to(static_cast<std::size_t>(periods) % options_.season);
}

}  // namespace nvcore::adaptive
