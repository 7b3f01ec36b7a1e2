#include "nvcore/detail/forecast/forecast.hpp"

#include <cmath>

#include "forecast/forecast_period.hpp"
#include "kernels/wide_vectors.hpp"

namespace nvcore::adaptive {
namespace {

constexpr double kLargestMultiplier = 1e9;

}  // namespace

Forecast::Forecast(const Options& options)
    : options_(options),
      grain_(options.grain),
      tracker_(options.season, options.guess_is_informed ? options.first_guess : 0) {
  predict_coming();
}

// The level wanders while nobody looks, if the blend has found more gain of use than noise asks.
double Forecast::widening(double unseen) const {
  const double drift = tracker_.gain() - tuning::kGainOfNoise;
  if (drift <= 0) return 1;
  const double growth = unseen * tuning::kGrowthPerDrift * drift * drift;
  return std::sqrt(1 + growth / (1 + growth / tuning::kMostGrowth));
}

void Forecast::set_multipliers(std::span<const double> multipliers) {
  for (const double each : multipliers) check_between("multiplier", each, 0, kLargestMultiplier);
  multipliers_.assign(multipliers.rbegin(), multipliers.rend());
  predict_coming();
}

void Forecast::start_from(double level, double spread) {
  tracker_.start_from(check_between("level", level, kSmallestSale, kLargestSale),
                      check_between("spread", spread, 0, kLargestSale));
  table_.reset();
  predict_coming();
}

void Forecast::rescale(double ratio) {
  tracker_.rescale(check_between("ratio", ratio, 1 / kLargestMultiplier, kLargestMultiplier));
  predict_coming();
}

void Forecast::learn(const Observation& period) {
  kernels::with_wide_vectors([&] {
    Lesson lesson;
    examine(period, lesson);
    if (lesson.kind == Lesson::Kind::ordinary) {
      tracker_.smoothing().learn(lesson.reading, coming_, tracker_.slot(position_));
      tracker_.reshape(lesson, coming_);
    }
    conclude(lesson);
    predict_coming();
  });
}

void Forecast::skip() {
  pass_idly();
  predict_coming();
}

void Forecast::lay_out_table() {
  const Prediction now = tracker_.prediction(position_);
  table_.emplace(tracker_.forecast(now).in_grains_of(grain_), options_.focus);
  ++table_revision_;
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
  position_ = static_cast<std::size_t>(periods) % options_.season;
  predict_coming();
}

}  // namespace nvcore::adaptive
