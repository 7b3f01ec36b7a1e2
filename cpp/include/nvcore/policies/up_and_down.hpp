// Steps the level up or down by one unit, with a chance that falls as 1 / sqrt(t).
//
// Katehakis, Yang and Zhou, "Inventory Control Involving Unknown Demand of Discrete Nonperishable
// Items", policy 2, equation (47). Chances above 1 are capped and the level stays in 0..max_order.
#pragma once

#include "nvcore/detail/order_range.hpp"
#include "nvcore/detail/walk.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class UpAndDown final : public PolicyBase<UpAndDown> {
 public:
  static constexpr std::string_view kName = "UpAndDown";

  struct Options {
    double max_order = 0;
    double initial = 0;
    Feedback feedback = Feedback::stockout();
    std::uint64_t seed = 0;
    CompareWith compare_with = CompareWith::level;
  };

  UpAndDown(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::whole),
        walk_(costs, check_order_range(options.initial, options.max_order, Units::whole),
              options.initial, std::nullopt, options.seed),
        options_(options) {
    if (options.feedback == Feedback::sales()) {
      throw std::invalid_argument(
          "feedback must show at least one lost sale, got \"sales\": UpAndDown has to tell demand "
          "that met the level from demand above it");
    }
  }

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {config["max_order"].number(), config["initial"].number(), config["feedback"].feedback(),
            config["seed"].seed(), read_compare_with(config)};
  }
  Json config() const override {
    return Json::object({{"max_order", options_.max_order},
                         {"initial", options_.initial},
                         {"feedback", feedback()},
                         {"seed", Json::seed(options_.seed)},
                         {"compare_with", name_of(options_.compare_with)}});
  }

  bool has_lanes() const override { return true; }
  std::unique_ptr<Replications> lanes(
      std::span<const Generator, kLanes> generators) const override {
    return walk_.lanes(WalkRule::up_and_down, options_.compare_with, costs(), feedback(),
                       generators);
  }

 private:
  friend PolicyBase;

  double choose() override { return walk_.position; }
  bool could_choose(double level) const override { return level == walk_.position; }

  void learn(const Observation& period) override {
    const double level =
        compares_with_stock(options_.compare_with, period) ? period.stock : walk_.position;
    if (period.censoring_point <= level) return;
    // Signed rates for demand below, at and above the level.
    const double holding = costs().overage(), stockout = costs().stockout();
    const double rates[] = {-holding, (stockout - holding) / 2, stockout};
    const double rate = rates[(period.seen >= level) + (period.seen > level)];
    const bool moves = walk_.generator.uniform() < std::abs(rate) * walk_.next_step();
    walk_.move_by(std::copysign(static_cast<double>(moves), rate));
  }

  void use_generator(const Generator& generator) override { walk_.generator = generator; }
  Json save() const override { return walk_.save(); }
  void restore(const Field& state) override {
    state["position"].whole();
    walk_.restore(state);
  }

  Walk walk_;
  Options options_;
};

}  // namespace nvcore
