#include "nvcore/detail/ordering/newsvendor_rule.hpp"
#include <cmath>

namespace nvcore::adaptive {

NewsvendorRule::Choice NewsvendorRule::choose(const Forecast& forecast, std::size_t ahead) const {
  if (forecast.multiplier(ahead) == 0) return {0, 0};
  const double ratio = options_.critical_ratio, lot = options_.lot;
  const bool due = probe_is_due(forecast, ahead);
  if (!forecast.has_scale()) {
    const double level = round_up(forecast.guess(ahead), lot);
    return {level, due && level == 0 ? probe_size(forecast) : 0};
  }
  const bool steady = forecast.uses_table(ahead);
  const SteadyChoice tables = steady ? steady_choice(forecast, ahead) : SteadyChoice{};
  const double level = steady ? tables.level : forecast.demand(ahead).best_level(ratio, lot);
  if (tables.explores && decides_) return {level + lot, 0};
  if (forecast.is_searching() && !steady) {
    return {std::max(level, round_up(forecast.predict(ahead).mean, lot)), 0};
  }
  if (!due) return {level, 0};
  if (level == 0) return {level, probe_size(forecast)};
  const Distribution demand = forecast.demand(ahead);
  // A level far below the median mostly sells out anyway, so doing so teaches little.
  if (ratio < 0.5 && !steady) {
    const double median = demand.best_level(0.5, lot);
    if (median > level) return {level, median - level};
  }
  // Rounding to packs can leave a level so sure to sell out that doing so tells nothing.
  const bool sure = lot > 0 && demand.cdf(level - demand.grain() / 2) < ratio / 3;
  return {level, sure ? lot : 0};
}

NewsvendorRule::SteadyChoice NewsvendorRule::steady_choice(const Forecast& forecast,
                                                           std::size_t ahead) const {
  if (last_steady_choice_.revision == forecast.table_revision()) return last_steady_choice_;
  const double level = forecast.demand(ahead).best_level(options_.critical_ratio, options_.lot);
  return {forecast.table_revision(), level,
          !options_.sees_next_pack && forecast.next_pack_may_pay(level, options_.lot)};
}

double NewsvendorRule::probe_size(const Forecast& forecast) const {
  if (options_.lot > 0) return options_.lot;
  if (forecast.has_scale()) return forecast.typical_sale() / 2;
  return options_.first_level > 0 ? options_.first_level : 1;
}

bool NewsvendorRule::record_choice(const Forecast& forecast, const Observation& period) {
  if (forecast.uses_table()) last_steady_choice_ = steady_choice(forecast, 0);
  if (!probe_is_due(forecast, 0)) return false;
  const auto [level, probe] = choose(forecast, 0);
  if (probe > 0 && period.stock > level) {
    probes_.record_probe(std::clamp((period.seen - level) / probe, 0.0, 1.0));
  }
  return probe > 0;
}

}  // namespace nvcore::adaptive
