#include "nvcore/detail/forecast/tracker.hpp"

namespace nvcore::adaptive {

Tracker::Tracker(std::size_t season, double guess)
    : Smoothing{}, slots_(season), guess_(guess), season_length_(season) {
  now.season.blend.start(tuning::kPatternPrior);
  now.season.reference_gain = 1 / static_cast<double>(season);
  now.typical_sale.count = now.dispersion.count = 1;
  smoothers.start();
  if (guess > 0) smoothers.favour_slowest(tuning::kSlowestShare);
}

void Tracker::refresh() {
  refresh_level();
  now.set_flat_demand(level_spread());
}

Json Tracker::save() const {
  const auto save_average = [](const Average<double>& average) {
    return Json::object({{"value", average.value}, {"count", average.count}});
  };
  return Json::object({{"smoothers", smoothers.save()},
                       {"season", slots_.save(now.season)},
                       {"errors", errors_.save()},
                       {"typical_sale", save_average(now.typical_sale)},
                       {"dispersion", save_average(now.dispersion)},
                       {"fit", fit_ ? fit_->save() : Json()},
                       {"zeros", zeros_.save()},
                       {"sell_outs", sell_outs_},
                       {"guess", guess_},
                       {"flat_demand", now.flat_demand},
                       {"lift", now.lift},
                       {"low_sales", low_sales},
                       {"age", observations},
                       {"streak_chance", streak_chance_},
                       {"search_step", now.search_step},
                       {"last_amount", last_amount},
                       {"tiny_sales", tiny_sales_}});
}

void Tracker::restore(const Field& saved) {
  const auto restore_average = [](const Field& average) {
    return Average<double>{average["value"].number(0, kLargestSaved),
                           average["count"].number(1, kMaxWhole)};
  };
  smoothers.restore(saved["smoothers"]);
  slots_.restore(saved["season"], now.season);
  errors_.restore(saved["errors"]);
  now.typical_sale = restore_average(saved["typical_sale"]);
  saved["typical_sale"].require(!has_scale() || typical_sale() > kSmallestSale / 8,
                                "0 or within the range of sales");
  now.dispersion = restore_average(saved["dispersion"]);
  if (const Field fit = saved["fit"]; !fit.is_null()) fit_.emplace(fit);
  low_sales = static_cast<double>(saved["low_sales"].whole());
  guess_ = saved["guess"].number(0, kLargestSaved);
  now.lift = saved["lift"].number(0, kLargestSaved);
  zeros_.restore(saved["zeros"]);
  sell_outs_ = static_cast<double>(saved["sell_outs"].whole());
  observations = saved["age"].number(has_scale() ? 1 : 0, kMaxWhole);
  streak_chance_ = saved["streak_chance"].number(0, 1);
  now.search_step = saved["search_step"].number(0, kLargestSaved);
  last_amount = saved["last_amount"].number(0, kLargestSaved);
  tiny_sales_ = static_cast<int>(saved["tiny_sales"].whole(0, tuning::kMostTinySales));
  refresh();
  if (const Field flat = saved["flat_demand"]; !flat.is_null()) {
    now.flat_demand = flat.number(has_scale() ? kSmallestSale * 1e-6 : 0, kLargestSaved);
  }
  for (std::size_t position = 0; position < season_length_; ++position) {
    const Prediction then = prediction(position);
    saved.require(then.mean + then.spread < kLargestSaved, "within the range of sales");
  }
}

}  // namespace nvcore::adaptive
