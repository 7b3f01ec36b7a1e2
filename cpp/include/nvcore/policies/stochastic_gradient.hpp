// Projected stochastic gradient descent on the level (AIM, of Huh and Rusmevichientong).
//
// Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand Data",
// Appendix 2; policy 1 of Katehakis, Yang and Zhou, whose step this takes. Whole levels come from
// rounding a real position at random.
#pragma once

#include "nvcore/detail/order_range.hpp"
#include "nvcore/detail/walk.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class StochasticGradient final : public PolicyBase<StochasticGradient> {
 public:
  static constexpr std::string_view kName = "StochasticGradient";

  struct Options {
    double max_order = 0;
    double initial = 0;
    Feedback feedback = Feedback::sales();
    bool integer = true;
    std::optional<double> step{};  // update t moves by step / sqrt(t) times the gradient
    std::uint64_t seed = 0;
    CompareWith compare_with = CompareWith::level;
  };

  StochasticGradient(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, options.integer ? Units::whole : Units::real),
        walk_(costs, check_order_range(options.initial, options.max_order, units()),
              options.initial, options.step, options.seed),
        options_(options) {}

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {config["max_order"].number(),     config["initial"].number(),
            config["feedback"].feedback(),    config["integer"].flag(),
            config["step"].optional_number(), config["seed"].seed(),
            read_compare_with(config)};
  }
  Json config() const override {
    return Json::object({{"max_order", options_.max_order},
                         {"initial", options_.initial},
                         {"feedback", feedback()},
                         {"integer", options_.integer},
                         {"step", options_.step},
                         {"seed", Json::seed(options_.seed)},
                         {"compare_with", name_of(options_.compare_with)}});
  }

  bool has_lanes() const override { return true; }
  std::unique_ptr<Replications> lanes(
      std::span<const Generator, kLanes> generators) const override {
    const auto rule = units() == Units::whole ? WalkRule::rounded : WalkRule::continuous;
    return walk_.lanes(rule, options_.compare_with, costs(), feedback(), generators);
  }

 private:
  friend PolicyBase;

  double whole_part() const {
    return static_cast<double>(static_cast<std::int64_t>(walk_.position));
  }

  double choose() override {
    if (units() == Units::real) return walk_.position;
    const double lower = whole_part();
    return lower + static_cast<double>(walk_.generator.uniform() < walk_.position - lower);
  }
  bool could_choose(double level) const override {
    return units() == Units::real ? level == walk_.position : std::abs(level - walk_.position) < 1;
  }

  void learn(const Observation& period) override {
    const bool whole = units() == Units::whole;
    double lower = whole ? whole_part() : walk_.position;
    if (compares_with_stock(options_.compare_with, period)) {
      lower = period.stock - (period.level - lower);
    }
    if (period.censoring_point < (whole ? lower : lower * (1 - kStockRounding))) return;
    // The slope depends on whether demand was at most `lower`. Where that is hidden, the paper
    // asks instead whether stock was left, which biases the walk upwards.
    const bool enough = whole ? period.seen < std::min(lower + 1, period.censoring_point)
                              : (period.seen <= lower) & !period.censored;
    const double slopes[] = {-costs().stockout(), costs().overage()};
    walk_.move_by(-slopes[enough] * walk_.next_step());
  }

  void use_generator(const Generator& generator) override { walk_.generator = generator; }
  Json save() const override { return walk_.save(); }
  void restore(const Field& state) override { walk_.restore(state); }

  Walk walk_;
  Options options_;
};

}  // namespace nvcore
