// Orders up to a fixed level, counting what is on order, but at most a cap at once. When sales are
// lost, the cap keeps one busy period from causing a glut a lead time later.
//
// Xin, "Understanding the Performance of Capped Base-Stock Policies in Lost-Sales Inventory
// Models".
#pragma once

#include "nvcore/policy_base.hpp"

namespace nvcore {

class CappedBaseStock final : public PolicyBase<CappedBaseStock> {
 public:
  static constexpr std::string_view kName = "CappedBaseStock";

  struct Options {
    double level = 0;
    double cap = 0;
    Feedback feedback = Feedback::sales();
  };

  CappedBaseStock(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::real, options.cap), options_(options) {
    check_quantity("level", options.level, Units::real);
    check_quantity("cap", options.cap, Units::real);
  }

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {config["level"].number(), config["cap"].number(), config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object(
        {{"level", options_.level}, {"cap", options_.cap}, {"feedback", feedback()}});
  }
  bool has_whole_levels() const override {
    return is_quantity(options_.level, Units::whole) && is_quantity(options_.cap, Units::whole);
  }
  bool tops_up(const Inventory&) const override { return false; }

 private:
  friend PolicyBase;

  double choose() override { return options_.level; }
  double choose_order(const Inventory& inventory) override {
    return std::min(inventory.order_up_to(options_.level), options_.cap);
  }
  void check_inventory(const Inventory& inventory) const override {
    if (options_.cap >= inventory.min_order()) return;
    refuse("cap", "at least min_order (" + show(inventory.min_order()) + ")", options_.cap);
  }
  void learn(const Observation&) override {}
  bool could_choose(double level) const override { return level == options_.level; }
  Json save() const override { return Json::Object{}; }
  void restore(const Field&) override {}

  Options options_;
};

}  // namespace nvcore
