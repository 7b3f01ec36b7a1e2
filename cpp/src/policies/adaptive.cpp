#include "nvcore/policies/adaptive.hpp"
#include <cmath>

namespace nvcore {
namespace {

// No history could place a quantile further out than this.
constexpr double kLeastTail = 1e-9;

double critical_ratio(const Costs& costs) {
  return std::clamp(costs.critical_ratio(), kLeastTail, 1 - kLeastTail);
}

double first_level(const Adaptive::Options& options, double highest) {
  const double level = options.initial.value_or(options.lot.value_or(1));
  return adaptive::round_up(check_between("initial", level, 0, highest), options.lot.value_or(0));
}

std::size_t checked_ahead(std::int64_t ahead) {
  if (ahead < 0) refuse("ahead", "at least 0", static_cast<double>(ahead));
  return static_cast<std::size_t>(ahead);
}

Adaptive::Options checked(Adaptive::Options options) {
  if (options.season) {
    check_between("season", static_cast<double>(*options.season), 1, Adaptive::kMaxSeason);
  }
  if (options.initial) check_quantity("initial", *options.initial, Units::real);
  if (options.lot) ordering::checked_lot(*options.lot);
  return options;
}

}  // namespace

Adaptive::Adaptive(const Costs& costs) : Adaptive(costs, Options{}) {}

Adaptive::Adaptive(const Costs& costs, Options options)
    : PolicyBase(costs, options.feedback, Units::real),
      options_(checked(options)),
      lot_(options.lot.value_or(0)),
      highest_level_(has_whole_levels() ? lot_ * std::floor(kMaxWhole / lot_)
                                        : adaptive::kLargestSale),
      forecast_({.season = season(),
                 .grain = lot_,
                 .first_guess = first_level(options, highest_level_),
                 .guess_is_informed = options.initial.has_value(),
                 .focus = critical_ratio(costs)}),
      newsvendor_({.critical_ratio = critical_ratio(costs),
                   .lot = lot_,
                   .first_level = forecast_.guess(),
                   .season = season(),
                   .sees_next_pack = feedback().visible() >= lot_}) {}

Adaptive::Options Adaptive::read_options(const Field& config) {
  const Field season = config["season"];
  return {season.is_null() ? std::nullopt : std::optional(season.whole(1, kMaxSeason)),
          config["initial"].optional_number(), config["lot"].optional_number(),
          config["feedback"].feedback()};
}

Json Adaptive::config() const {
  return Json::object({{"season", options_.season},
                       {"initial", options_.initial},
                       {"lot", options_.lot},
                       {"feedback", feedback()}});
}

double Adaptive::quantile(double probability, std::int64_t ahead) const {
  check_between("probability", probability, 0, 1);
  const std::size_t later = checked_ahead(ahead);
  if (forecast_.is_certain(later)) return forecast_.guess(later);
  return forecast_.demand(later).demand_quantile(probability);
}

double Adaptive::expected_demand(std::int64_t ahead) const {
  const std::size_t later = checked_ahead(ahead);
  return forecast_.is_certain(later) ? forecast_.guess(later)
                                     : forecast_.demand(later).mean_demand();
}

double Adaptive::sell_out_probability(double stock, std::int64_t ahead) const {
  check_quantity("stock", stock, Units::real);
  const std::size_t later = checked_ahead(ahead);
  if (forecast_.is_certain(later)) return forecast_.guess(later) >= stock;
  return forecast_.demand(later).demand_reaches(stock);
}

double Adaptive::planned_level(std::int64_t ahead) const {
  return std::min(newsvendor_.level(forecast_, checked_ahead(ahead)), highest_level_);
}

double Adaptive::choose() {
  effects_.require_features();
  return planned_level();
}

// Any level in whole packs: the one held may come from a release that forecast otherwise.
bool Adaptive::could_choose(double level) const {
  return level <= highest_level_ && (lot_ == 0 || adaptive::is_multiple(level, lot_));
}

void Adaptive::learn(const Observation& period) {
  newsvendor_.record(forecast_, period);
  forecast_.learn(period);
  if (effects_) effects_.end_period(&period, forecast_);
}

void Adaptive::pass_time() {
  forecast_.skip();
  if (effects_) effects_.end_period(nullptr, forecast_);
}

Json Adaptive::save() const {
  Json::Object state{{"forecast", forecast_.save()}, {"newsvendor", newsvendor_.save()}};
  if (effects_) state["effects"] = effects_.save();
  return state;
}

void Adaptive::restore(const Field& state) {
  forecast_.restore(state["forecast"], periods());
  newsvendor_.restore(state["newsvendor"]);
  if (state.has("effects")) effects_.restore(state["effects"], season(), forecast_);
}

}  // namespace nvcore
