// StochasticGradient and UpAndDown items, taken apart into columns for the vector kernels.
#include "batch/group.hpp"
#include "nvcore/policies/stochastic_gradient.hpp"
#include "nvcore/policies/up_and_down.hpp"

namespace nvcore {
namespace {

// Those that compare demand with the stock are left to the general group.
template <class Kind>
bool compares_with_level(const Policy& policy) {
  const auto* walker = dynamic_cast<const Kind*>(&policy);
  return walker && walker->options().compare_with == CompareWith::level;
}

std::optional<WalkRule> rule_of(const Policy& policy) {
  if (compares_with_level<UpAndDown>(policy)) return WalkRule::up_and_down;
  if (!compares_with_level<StochasticGradient>(policy)) return std::nullopt;
  return policy.units() == Units::whole ? WalkRule::rounded : WalkRule::continuous;
}

Walk walk_of(const Policy& policy) {
  const auto* gradient = dynamic_cast<const StochasticGradient*>(&policy);
  const double top = gradient ? gradient->options().max_order
                              : static_cast<const UpAndDown&>(policy).options().max_order;
  Walk walk(policy.costs(), top, 0, gradient ? gradient->options().step : std::nullopt, 0);
  walk.restore(Field(policy.state(), "state"));
  return walk;
}

class WalkGroup final : public PolicyGroup {
 public:
  WalkGroup(Sources sources, std::vector<std::size_t> taken, WalkRule rule)
      : PolicyGroup(std::move(taken)),
        rule_(rule),
        position_(padded(size())),
        updates_(padded(size())),
        drawn_(size()),
        generators_(padded(size()) / kLanes),
        skipped_(size()) {
    for (std::size_t slot = 0; slot < size(); ++slot) {
      const Policy& policy = *originals_.emplace_back(sources[items()[slot]]->clone());
      const Walk walk = walk_of(policy);
      position_[slot] = walk.position;
      updates_[slot] = walk.updates;
      for (std::size_t i = 0; i < 4; ++i) {
        generators_[slot / kLanes].word[i][slot % kLanes] = walk.generator.state()[i];
      }
      top_.push_back(walk.top);
      first_step_.push_back(walk.first_step);
      holding_.push_back(policy.costs().overage());
      stockout_.push_back(policy.costs().stockout());
      visible_.push_back(policy.feedback().visible());
    }
    walks_ = {position_.data(),     updates_.data(),   generators_.data(), top_.finish(),
              first_step_.finish(), holding_.finish(), stockout_.finish(), visible_.finish()};
  }

  void choose(const double* active, double* level) override {
    if (rule_ != WalkRule::rounded) return spread(position_.data(), active, level);
    kernels::batch::active().draw_rounded(walks_, size(), gathered(active, 0), gathered(level, 1),
                                          drawn_.data());
    spread(drawn_.data(), nullptr, level);
  }

  void observe(const kernels::Sales& period, const double*) override {
    const kernels::Sales own = entries_of(period);
    const kernels::BatchKernels& kernels = kernels::batch::active();
    if (rule_ == WalkRule::rounded) kernels.learn_rounded(walks_, own);
    if (rule_ == WalkRule::continuous) kernels.learn_continuous(walks_, own);
    if (rule_ == WalkRule::up_and_down) kernels.learn_up_and_down(walks_, own);
    ++observed_;
  }

  void skip(std::size_t slot) override { ++skipped_[slot]; }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    const Policy& original = *originals_[slot];
    Walk walk = walk_of(original);
    walk.position = position_[slot];
    walk.updates = updates_[slot];
    Generator::State words;
    for (std::size_t i = 0; i < 4; ++i)
      words[i] = generators_[slot / kLanes].word[i][slot % kLanes];
    walk.generator = Generator(words);
    return rebuilt(original, walk.save(), observed_ + skipped_[slot], level, stock);
  }
  const Policy& prototype(std::size_t slot) const override { return *originals_[slot]; }

 private:
  WalkRule rule_;
  std::vector<std::unique_ptr<Policy>> originals_;
  std::vector<double> position_, updates_, drawn_;
  std::vector<kernels::LaneGenerators> generators_;
  std::int64_t observed_ = 0;
  std::vector<std::int64_t> skipped_;
  SettingColumn top_, first_step_, holding_, stockout_, visible_;
  kernels::Walks walks_;
};

}  // namespace

void group_walks(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups) {
  for (const WalkRule rule : {WalkRule::rounded, WalkRule::continuous, WalkRule::up_and_down}) {
    auto items = take(waiting, [&](std::size_t i) { return rule_of(*sources[i]) == rule; });
    if (items.empty()) continue;
    groups.push_back(std::make_unique<WalkGroup>(sources, std::move(items), rule));
  }
}

}  // namespace nvcore
