// The optimal order in each state of one kind of inventory, as solve() found it. It learns nothing.
#pragma once

#include "nvcore/detail/exact/state_space.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class SolvedPolicy final : public PolicyBase<SolvedPolicy> {
 public:
  static constexpr std::string_view kName = "SolvedPolicy";
  static constexpr std::int64_t kMaxLot = 1'000'000'000;

  struct Table {
    exact::StateSpace space;
    std::vector<std::uint16_t> packs;  // for each day's states in turn
  };
  struct Options {
    std::shared_ptr<const Table> table;
    Feedback feedback = Feedback::sales();
  };

  SolvedPolicy(const Costs& costs, Options options);

  const Options& options() const { return options_; }
  static Options read_options(const Field& config);
  Json config() const override;
  bool has_whole_levels() const override { return true; }
  bool tops_up(const Inventory& inventory) const override {
    return has_level() && inventory.leftovers();
  }

 private:
  friend PolicyBase;

  const exact::StateSpace& space() const { return options_.table->space; }
  // Whether it was solved for one of the papers' inventories, where all it does is top up.
  bool has_level() const { return space().inventory().leftovers() && space().lot() == 1; }
  std::optional<std::size_t> day_of(const Inventory& inventory) const;
  double look_up(std::size_t day, const Inventory& inventory) const;

  double choose() override;
  bool could_choose(double level) const override {
    return has_level() && level == look_up(0, space().inventory());
  }
  double choose_order(const Inventory& inventory) override {
    return look_up(*day_of(inventory), inventory);
  }
  void check_inventory(const Inventory& inventory) const override;
  void learn(const Observation&) override {}
  Json save() const override { return Json::Object{}; }
  void restore(const Field&) override {}

  Options options_;
};

}  // namespace nvcore
