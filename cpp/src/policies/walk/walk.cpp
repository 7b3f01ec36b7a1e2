#include "nvcore/detail/walk.hpp"

#include "kernels/lane_generators.hpp"

namespace nvcore {
namespace {

class WalkReplications final : public Replications {
 public:
  WalkReplications(const Walk& walk, WalkRule rule, CompareWith compare_with, const Costs& costs,
                   Feedback feedback, std::span<const Generator, kLanes> generators)
      : lanes_{{},
               side_by_side(generators),
               steps_,
               walk.top,
               costs.overage(),
               costs.stockout(),
               feedback.visible(),
               compare_with == CompareWith::stock},
        walk_(walk),
        rule_(rule) {
    std::ranges::fill(lanes_.position.lane, walk.position);
  }

  void play(const PeriodBlock& block) override {
    for (std::size_t t = 0; t < block.periods; ++t) steps_[t] = walk_.next_step();
    const kernels::Kernels& kernels = kernels::active();
    if (rule_ == WalkRule::rounded) kernels.play_rounded_gradient(lanes_, block);
    if (rule_ == WalkRule::continuous) kernels.play_continuous_gradient(lanes_, block);
    if (rule_ == WalkRule::up_and_down) kernels.play_up_and_down(lanes_, block);
  }

 private:
  double steps_[kBlockPeriods];
  kernels::WalkLanes lanes_;
  Walk walk_;
  WalkRule rule_;
};

}  // namespace

std::unique_ptr<Replications> Walk::lanes(WalkRule rule, CompareWith compare_with,
                                          const Costs& costs, Feedback feedback,
                                          std::span<const Generator, kLanes> generators) const {
  return std::make_unique<WalkReplications>(*this, rule, compare_with, costs, feedback, generators);
}

Json Walk::save() const {
  return Json::object({{"position", position}, {"updates", updates}, {"generator", generator}});
}

void Walk::restore(const Field& state) {
  position = state["position"].number(0, top);
  updates = static_cast<double>(state["updates"].whole());
  generator = state["generator"].generator();
}

}  // namespace nvcore
