// Adaptive items. Thousands of them overflow the cache, so each is visited once a period: when it
// has learned, its next level is worked out too.
#include <cmath>

#include "batch/group.hpp"
#include "nvcore/policies/adaptive.hpp"

namespace nvcore {
namespace {

class AdaptiveGroup final : public PolicyGroup {
 public:
  AdaptiveGroup(Sources sources, std::vector<std::size_t> taken)
      : PolicyGroup(std::move(taken)), next_(size(), kNone) {
    policies_.reserve(size());
    for (const std::size_t item : items()) {
      policies_.push_back(static_cast<const Adaptive&>(*sources[item]));
    }
  }

  void choose(const double* active, double* level) override {
    for (std::size_t slot = 0; slot < size(); ++slot) {
      const std::size_t item = items()[slot];
      if (active && active[item] == 0) continue;
      level[item] = std::isnan(next_[slot]) ? policies_[slot].held_level() : next_[slot];
    }
  }

  void observe(const kernels::Sales& period, const double* level) override {
    // Sweeps alternate in direction, so that each starts on what the last one left in the cache.
    const std::size_t step = (is_forward_ = !is_forward_) ? 1 : ~std::size_t{0};
    for (std::size_t slot = is_forward_ ? 0 : size() - 1; slot < size(); slot += step) {
      if (const std::size_t far = slot + 3 * step; far < size()) {
        prefetch(policies_[far], sizeof(Adaptive) / 64 + 1);
      }
      if (const std::size_t near = slot + step; near < size()) policies_[near].prefetch();
      Adaptive& policy = policies_[slot];
      end_period(policy, period, items()[slot], level[items()[slot]]);
      next_[slot] = policy.has_features() ? kNone : policy.planned_level();
    }
  }

  void skip(std::size_t slot) override {
    policies_[slot].skip();
    next_[slot] = kNone;
  }
  double order_for(std::size_t slot, const Inventory& inventory) override {
    return policies_[slot].order(inventory);
  }
  void replace(std::size_t slot, std::unique_ptr<Policy> policy) override {
    policies_[slot].take_state_of(*policy);
    next_[slot] = kNone;
  }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    auto policy = policies_[slot].clone();
    policy->hold(level, stock);
    return policy;
  }
  const Policy& prototype(std::size_t slot) const override { return policies_[slot]; }

 private:
  std::vector<Adaptive> policies_;
  std::vector<double> next_;  // NaN where the policy must be asked
  bool is_forward_ = false;
};

}  // namespace

void group_adaptive(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups) {
  auto taken =
      take(waiting, [&](std::size_t item) { return sources[item]->name() == Adaptive::kName; });
  if (!taken.empty()) groups.push_back(std::make_unique<AdaptiveGroup>(sources, std::move(taken)));
}

}  // namespace nvcore
