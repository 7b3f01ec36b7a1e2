// How Adaptive orders for any inventory: the order rule on its forecast, or more where that is the
// only way to see demand.
#include <cmath>
#include <numeric>
#include "nvcore/policies/adaptive.hpp"
#include "policies/ordering/tuning.hpp"

namespace nvcore {
namespace {

bool is_closed(const adaptive::Forecast& forecast, const std::vector<bool>& closed,
               std::size_t ahead) {
  return (ahead < closed.size() && closed[ahead]) || forecast.multiplier(ahead) == 0;
}

class ForecastDemand final : public ordering::ComingDemand {
 public:
  ForecastDemand(const adaptive::Forecast& forecast, const std::vector<bool>& closed,
                 double persistence)
      : forecast_(forecast), closed_(closed), persistence_(persistence) {}

  ordering::PeriodDemand period(std::size_t ahead, std::size_t count) override {
    errors_.resize(count);
    if (is_closed(forecast_, closed_, ahead)) return {errors_, 0, 0};
    if (forecast_.is_certain(ahead)) return {errors_, forecast_.guess(ahead), 0};
    const adaptive::Distribution demand = forecast_.one_step_demand(ahead);
    if (!sampled_ || !sampled_->has_shape_of(demand)) sample(demand);
    const double scale = forecast_.uses_table(ahead) ? 1 : scale_to_level(demand);
    return {errors_, scale * demand.offset(), scale * demand.scale()};
  }
  double grain() const override { return forecast_.grain(); }
  double persistence() const override { return persistence_; }

 private:
  void sample(const adaptive::Distribution& demand) {
    demand.sample_shape(errors_);
    sums_from_.resize(errors_.size());
    std::partial_sum(errors_.rbegin(), errors_.rend(), sums_from_.rbegin());
    sampled_ = demand;
  }

  // The errors of a slow seller are cut off at zero demand, which lifts their mean above the level.
  // One period's quantile does not mind, but a sum of periods would.
  double scale_to_level(const adaptive::Distribution& demand) const {
    const double level = demand.offset();
    const auto first = std::ranges::upper_bound(errors_, -level / demand.scale());
    if (first == errors_.end()) return 1;
    const double total = level * static_cast<double>(errors_.end() - first) +
                         demand.scale() * sums_from_.begin()[first - errors_.begin()];
    const double mean = total / static_cast<double>(errors_.size());
    return mean > level ? level / mean : 1;
  }

  const adaptive::Forecast& forecast_;
  const std::vector<bool>& closed_;
  double persistence_;
  std::optional<adaptive::Distribution> sampled_;
  std::vector<double> errors_;
  std::vector<double> sums_from_;  // of each error and those above it
};

}  // namespace

bool Adaptive::tops_up(const Inventory& inventory) const {
  return ordering::is_newsvendor(costs(), lot_, inventory);
}

ordering::OrderRule Adaptive::order_rule(const Inventory& inventory,
                                         const std::vector<bool>& closed) const {
  // A service level is a promise, and must allow for every lasting error. Costs come out lower if
  // only real drift is allowed for, since a surplus lasts as long as the error that made it.
  const double noise =
      costs().basis() == CostBasis::service_level ? 0 : adaptive::tuning::kGainOfNoise;
  ForecastDemand demand(forecast_, closed, std::max(forecast_.persistence() - noise, 0.0));
  return {costs(), lot_, inventory, demand};
}

double Adaptive::planned_order(const Inventory& inventory, const std::vector<bool>& closed) const {
  if (!inventory.can_order()) return 0;
  const bool arrives_closed = is_closed(forecast_, closed, inventory.lead_time());
  if (tops_up(inventory)) return arrives_closed ? 0 : inventory.order_up_to(planned_level());

  double order = 0;
  if (ordering::sells_in_one_period(inventory)) {
    if (arrives_closed) return 0;
    order = newsvendor_.level_without_probe(forecast_, inventory.lead_time());
  } else {
    const ordering::OrderRule rule = order_rule(inventory, closed);
    order = rule.best_order();
    if (forecast_.is_searching()) order = std::max(order, rule.order_for_mean_demand());
  }
  if (order == 0 && !arrives_closed) order = probe(inventory);
  return std::max(std::min(order, highest_level_), order > 0 ? inventory.min_order() : 0);
}

// An empty shelf would never show that demand has come back. The wait before stocking it again
// grows with what an unsold order would cost, and with the evidence that it would not sell.
double Adaptive::probe(const Inventory& inventory) const {
  if (inventory.has_backlog() || inventory.position() > 0) return 0;
  const double size = std::max(newsvendor_.probe_size(forecast_), inventory.min_order());
  const Costs rates = inventory.rates(costs());
  const auto life = inventory.shelf_life().value_or(ordering::tuning::kProbeLife);
  const double unsold = rates.holding() * static_cast<double>(life) + rates.waste();
  const double wait = 1 + unsold / rates.stockout() * std::sqrt(forecast_.age());
  return newsvendor_.periods_unseen() >= wait ? adaptive::round_up(size, lot_) : 0;
}

}  // namespace nvcore
