#include "nvcore/policies/adaptive.hpp"

namespace nvcore {
namespace {

using adaptive::Forecast;
using adaptive::kLargestSale;
using adaptive::kSmallestSale;
using adaptive::Sale;

// No history could place a quantile further out than this.
constexpr double kLeastTail = 1e-9;
// The tracker's age at which its forecast is worth laying out a table for.
constexpr double kAgeForTable = 10;
// Strongly seasonal demand refutes every table within days, so replacing it at once wastes time.
constexpr int kWaitForTable = 30;

bool is_multiple(double quantity, double unit) {
  const double count = quantity / unit;
  return std::abs(count - std::rint(count)) <= 1e-12 * count;
}

double round_up(double quantity, double lot) {
  if (lot == 0) return quantity;
  return lot * (is_multiple(quantity, lot) ? std::rint(quantity / lot) : std::ceil(quantity / lot));
}

Adaptive::Options checked(Adaptive::Options options) {
  if (options.season) {
    check_between("season", static_cast<double>(*options.season), 1, Adaptive::kMaxSeason);
  }
  if (options.initial) check_quantity("initial", *options.initial, Units::real);
  if (options.lot) check_between("lot", check_positive("lot", *options.lot), 1e-15, kMaxWhole);
  return options;
}

}  // namespace

Adaptive::Adaptive(const Costs& costs) : Adaptive(costs, Options{}) {}

Adaptive::Adaptive(const Costs& costs, Options options)
    : PolicyBase(costs, options.feedback, Units::real),
      options_(checked(options)),
      ratio_(std::clamp(costs.critical_ratio(), kLeastTail, 1 - kLeastTail)),
      lot_(options.lot.value_or(0)),
      first_level_(options.initial.value_or(options.lot.value_or(1))),
      highest_level_(has_whole_levels() ? lot_ * std::floor(kMaxWhole / lot_) : kLargestSale),
      season_(static_cast<std::size_t>(options.season.value_or(1))),
      grain_(lot_),
      tracker_(season_),
      probes_(season_, ratio_),
      coming_(tracker_.outlook(0)) {
  check_between("initial", first_level_, 0, highest_level_);
  first_level_ = round_up(first_level_, lot_);
}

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
  const Outlook outlook = look(ahead);
  if (!tracker_.has_scale()) return demand_without_scale();
  return forecast(outlook).demand_quantile(probability, grain_);
}

double Adaptive::expected_demand(std::int64_t ahead) const {
  const Outlook outlook = look(ahead);
  return tracker_.has_scale() ? forecast(outlook).mean_demand(grain_) : demand_without_scale();
}

double Adaptive::sell_out_probability(double stock, std::int64_t ahead) const {
  check_quantity("stock", stock, Units::real);
  const Outlook outlook = look(ahead);
  if (!tracker_.has_scale()) return demand_without_scale() >= stock;
  return forecast(outlook).demand_reaches(stock, grain_);
}

double Adaptive::planned_level(std::int64_t ahead) const {
  const auto [level, probe] = plan(look(ahead));
  return std::min(level + probe, highest_level_);
}

double Adaptive::choose() { return planned_level(); }

Adaptive::Outlook Adaptive::look(std::int64_t ahead) const {
  if (ahead == 0) return coming_;
  if (ahead < 0) refuse("ahead", "at least 0", static_cast<double>(ahead));
  return tracker_.outlook((coming_.position + static_cast<std::size_t>(ahead)) % season_);
}

Forecast Adaptive::forecast(const Outlook& outlook) const {
  return trusts_table() ? table_->forecast() : tracker_.forecast(outlook);
}

double Adaptive::demand_without_scale() const { return tracker_.age() == 0 ? first_level_ : 0; }

Adaptive::Plan Adaptive::plan(const Outlook& outlook) const {
  const bool due = probes_.is_due(outlook.position);
  if (!tracker_.has_scale()) {
    const double level = demand_without_scale();
    return {level, due && level == 0 ? probe_size() : 0};
  }
  const Forecast predicted = forecast(outlook);
  const double level = predicted.best_level(ratio_, lot_, grain_);
  if (trusts_table() && feedback().visible() < lot_ &&
      table_->doubts(level, lot_, grain_, ratio_)) {
    return {level + lot_, 0};
  }
  if (tracker_.is_searching() && !trusts_table()) {
    return {std::max(level, round_up(outlook.mean, lot_)), 0};
  }
  if (!due) return {level, 0};
  if (level == 0) return {level, probe_size()};
  // A level far below the median mostly sells out anyway, so doing so teaches little.
  if (ratio_ < 0.5 && !trusts_table()) {
    const double median = predicted.best_level(0.5, lot_, grain_);
    if (median > level) return {level, median - level};
  }
  // Rounding to packs can leave a level so sure to sell out that doing so tells nothing.
  const bool blind = lot_ > 0 && predicted.cdf(level - grain_ / 2) < ratio_ / 3;
  return {level, blind ? lot_ : 0};
}

double Adaptive::probe_size() const {
  if (lot_ > 0) return lot_;
  if (tracker_.has_scale()) return tracker_.typical_sale() / 2;
  return first_level_ > 0 ? first_level_ : 1;
}

void Adaptive::learn(const Observation& period) {
  const std::size_t position = coming_.position;
  bool probed = false;
  if (probes_.is_due(position) && !std::isnan(period.level)) {
    const auto [level, probe] = plan(coming_);
    probed = probe > 0;
    if (probed && period.stock > level) {
      probes_.record_probe(std::clamp((period.seen - level) / probe, 0.0, 1.0));
    }
  }
  probes_.record_period(position, period, probed);

  const Sale sale = read(period);
  if (!sale.censored || sale.amount > 0) update_forecasters(sale);
  pass_time();
}

// Also refines the grain, if this period shows it to be too coarse.
Sale Adaptive::read(const Observation& period) {
  double amount = period.seen < kSmallestSale ? 0 : std::min(period.seen, kLargestSale);
  // Selling all of a stock of whole packs says nothing about the grain.
  if (grain_ > 0 && !is_multiple(amount, grain_) &&
      !(period.censored && is_multiple(amount, lot_))) {
    grain_ = is_multiple(amount, 1) && is_multiple(grain_, 1) ? 1 : 0;
    table_.reset();
  }
  if (period.exceeded && period.seen <= period.stock) {
    amount = std::min(amount + grain_, kLargestSale);
  }
  return {amount, period.censored, grain_};
}

void Adaptive::update_forecasters(const Sale& sale) {
  if (table_) table_->learn(sale, tracker_.forecast(coming_), ratio_);
  tracker_.learn(sale, coming_);
  if (tracker_.is_searching()) probes_.forgive();
  if (table_ && table_->is_refuted()) {
    table_.reset();
    wait_for_table_ = kWaitForTable;
  } else if (wait_for_table_ > 0) {
    --wait_for_table_;
  } else if (!table_ && tracker_.has_scale() && tracker_.age() >= kAgeForTable) {
    const Outlook now = tracker_.outlook(coming_.position);
    table_.emplace(tracker_.forecast(now), now.mean, now.spread, grain_, ratio_);
  }
}

void Adaptive::pass_time() {
  coming_ = tracker_.outlook(coming_.position + 1 < season_ ? coming_.position + 1 : 0);
}

Json Adaptive::save() const {
  return Json::object({{"grain", grain_},
                       {"tracker", tracker_.save()},
                       {"table", table_ ? table_->save() : Json()},
                       {"wait_for_table", wait_for_table_},
                       {"probes", probes_.save()}});
}

void Adaptive::restore(const Field& state) {
  grain_ = state["grain"].number();
  state["grain"].require(grain_ == lot_ || (lot_ > 0 && (grain_ == 0 || grain_ == 1)),
                         "the lot, 1 or 0");
  tracker_.restore(state["tracker"]);
  if (const Field table = state["table"]; !table.is_null()) {
    table.require(tracker_.has_scale(), "null until something has sold");
    table_.emplace(table);
  }
  wait_for_table_ = static_cast<int>(state["wait_for_table"].whole(0, kWaitForTable));
  probes_.restore(state["probes"]);
  coming_ = tracker_.outlook(static_cast<std::size_t>(periods()) % season_);
}

}  // namespace nvcore
