// The default policy: no horizon, no upper bound, no tuning, and sales are all it needs to see.
//
// It is a forecast joined to an order rule.
// docs/adaptive.md has the method and the evidence for it, which is empirical.
#pragma once

#include <cmath>
#include <optional>

#include "nvcore/detail/effects/item_effects.hpp"
#include "nvcore/detail/forecast/forecast.hpp"
#include "nvcore/detail/ordering/newsvendor_rule.hpp"
#include "nvcore/detail/ordering/order_rule.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class Adaptive final : public PolicyBase<Adaptive> {
 public:
  static constexpr std::string_view kName = "Adaptive";
  static constexpr std::int64_t kMaxSeason = 10'000;

  struct Options {
    std::optional<std::int64_t> season{};  // periods in a cycle, such as 7 for days
    std::optional<double> initial{};       // the first level; by default one pack, or 1
    std::optional<double> lot = 1;         // levels are multiples of it; none for divisible goods
    Feedback feedback = Feedback::sales();
  };

  explicit Adaptive(const Costs& costs);
  Adaptive(const Costs& costs, Options options);

  const Options& options() const { return options_; }
  static Options read_options(const Field& config);
  Json config() const override;
  bool has_whole_levels() const override { return lot_ > 0 && lot_ == std::floor(lot_); }

  // What is known of the coming period, or of it and those after it. Their effects are learned as
  // the periods are observed. The first call fixes the names, and from then on every order needs
  // its period's. A held level is dropped if they change the forecast.
  void set_features(const Features& coming) { set_features(std::span(&coming, 1)); }
  void set_features(std::span<const Features> coming);
  using Policy::fit;
  void fit(const History& history, std::span<const Features> features);

  // Each describes the period `ahead` periods after the coming one, as if those were skipped.
  // Before anything has been seen, demand is taken to equal the first level.
  double quantile(double probability, std::int64_t ahead = 0) const;
  double expected_demand(std::int64_t ahead = 0) const;
  // The chance that demand is at least `stock`.
  double sell_out_probability(double stock, std::int64_t ahead = 0) const;
  // What order() would stock: the best level under the forecast, or one pack more to learn.
  double planned_level(std::int64_t ahead = 0) const;

  // What order() would give for this inventory, and the rule behind it. `closed` marks those of the
  // coming periods that will have no demand.
  double planned_order(const Inventory& inventory, const std::vector<bool>& closed = {}) const;
  ordering::OrderRule order_rule(const Inventory& inventory,
                                 const std::vector<bool>& closed = {}) const;
  bool tops_up(const Inventory& inventory) const override;

  // For models that span items. They check their own input, and hold no order while they write.
  const adaptive::Forecast& forecast() const { return forecast_; }
  adaptive::Forecast& forecast() { return forecast_; }
  bool has_features() const { return static_cast<bool>(effects_); }
  // Asks the cache for what the coming period needs from outside this object.
  void prefetch() const {
    forecast_.prefetch();
    newsvendor_.prefetch(forecast_.position());
  }

 private:
  friend PolicyBase;
  friend class AdaptiveRound;

  std::size_t season() const { return static_cast<std::size_t>(options_.season.value_or(1)); }

  double choose() override;
  double choose_order(const Inventory& inventory) override {
    effects_.require_features();
    return planned_order(inventory);
  }
  void check_inventory(const Inventory& inventory) const override { inventory.rates(costs()); }
  double probe(const Inventory& inventory) const;
  bool could_choose(double level) const override;
  void learn(const Observation& period) override;
  void pass_time() override;
  Json save() const override;
  void restore(const Field& state) override;

  Options options_;
  double lot_;  // 0 for divisible goods
  double highest_level_;
  adaptive::Forecast forecast_;
  adaptive::NewsvendorRule newsvendor_;
  effects::ItemEffects effects_;
};

}  // namespace nvcore
