// The group that keeps each item's policy object, and steps it.
#include "batch/group.hpp"

namespace nvcore {
namespace {

class GeneralGroup final : public PolicyGroup {
 public:
  GeneralGroup(Sources sources, std::vector<std::size_t> taken) : PolicyGroup(std::move(taken)) {
    for (const std::size_t item : items()) policies_.push_back(sources[item]->clone());
  }

  void choose(const double* active, double* level) override {
    each([=](Policy& policy, std::size_t item) {
      if (!active || active[item] > 0) level[item] = policy.held_level();
    });
  }
  void observe(const kernels::Sales& period, const double* level) override {
    each([=](Policy& policy, std::size_t item) { end_period(policy, period, item, level[item]); });
  }
  void skip(std::size_t slot) override { policies_[slot]->skip(); }
  double order_for(std::size_t slot, const Inventory& inventory) override {
    return policies_[slot]->order(inventory);
  }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    auto policy = policies_[slot]->clone();
    policy->hold(level, stock);
    return policy;
  }
  const Policy& prototype(std::size_t slot) const override { return *policies_[slot]; }

 private:
  template <class Visit>
  void each(Visit visit) {
    for (std::size_t slot = 0; slot < policies_.size(); ++slot) {
      if (slot + kAhead < policies_.size()) prefetch(*policies_[slot + kAhead], 3);
      visit(*policies_[slot], items()[slot]);
    }
  }

  std::vector<std::unique_ptr<Policy>> policies_;
};

}  // namespace

std::unique_ptr<PolicyGroup> general_group(Sources sources, std::vector<std::size_t> items) {
  return std::make_unique<GeneralGroup>(sources, std::move(items));
}

}  // namespace nvcore
