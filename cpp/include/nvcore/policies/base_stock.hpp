// Orders up to a fixed level, counting what is on order. It never learns.
#pragma once

#include "nvcore/policy_base.hpp"

namespace nvcore {

class BaseStock final : public PolicyBase<BaseStock> {
 public:
  static constexpr std::string_view kName = "BaseStock";

  struct Options {
    double level = 0;
    Feedback feedback = Feedback::sales();
  };

  // It learns nothing, so it has no reason to refuse a real quantity.
  BaseStock(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::real),
        level_(check_quantity("level", options.level, Units::real)) {}

  Options options() const { return {level_, feedback()}; }
  static Options read_options(const Field& config) {
    return {config["level"].number(), config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"level", level_}, {"feedback", feedback()}});
  }
  bool has_whole_levels() const override { return is_quantity(level_, Units::whole); }
  std::int64_t steady_periods() const { return std::numeric_limits<std::int64_t>::max(); }

 private:
  friend PolicyBase;

  double choose() override { return level_; }
  void check_inventory(const Inventory&) const override {}
  void learn(const Observation&) override {}
  void learn_steadily(std::span<const double>) {}
  bool could_choose(double level) const override { return level == level_; }
  Json save() const override { return Json::Object{}; }
  void restore(const Field&) override {}

  double level_;
};

}  // namespace nvcore
