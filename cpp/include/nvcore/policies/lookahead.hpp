// Adaptive's order rule, for a demand that is known. It learns nothing.
#pragma once

#include <cmath>
#include "nvcore/detail/ordering/known_demand.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class Lookahead final : public PolicyBase<Lookahead> {
 public:
  static constexpr std::string_view kName = "Lookahead";

  struct Options {
    std::vector<KnownDemand> demand{};  // one, or one for each period of a season
    std::optional<double> lot{};        // orders are multiples of it
    Feedback feedback = Feedback::sales();
  };

  Lookahead(const Costs& costs, Options options);

  const Options& options() const { return options_; }
  static Options read_options(const Field& config);
  Json config() const override;
  bool has_whole_levels() const override { return lot_ > 0 && lot_ == std::floor(lot_); }
  bool tops_up(const Inventory& inventory) const override;

 private:
  friend PolicyBase;

  double choose() override { return levels_[position_]; }
  bool could_choose(double level) const override { return level == levels_[position_]; }
  double choose_order(const Inventory& inventory) override;
  void check_inventory(const Inventory& inventory) const override { inventory.rates(costs()); }
  void learn(const Observation&) override { pass_time(); }
  void pass_time() override { position_ = position_ + 1 < levels_.size() ? position_ + 1 : 0; }
  Json save() const override { return Json::Object{}; }
  void restore(const Field&) override {
    position_ = static_cast<std::size_t>(periods()) % levels_.size();
  }

  Options options_;
  double lot_;                  // 0 for divisible goods
  std::vector<double> levels_;  // the newsvendor's, for each period of the season
  std::size_t position_ = 0;
  std::vector<std::vector<double>> samples_;  // each period's last, to save drawing it again
};

}  // namespace nvcore
