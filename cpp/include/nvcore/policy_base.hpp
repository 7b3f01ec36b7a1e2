// The parts of Policy that are the same for every policy but need its type.
//
// `Derived` is a final class that befriends PolicyBase<Derived> and has:
//   static constexpr std::string_view kName;
//   struct Options, with a `seed` if it is randomised, and options();
//   Derived(const Costs&, Options);
//   static Options read_options(const Field& config), the inverse of config().
// A deterministic policy whose level often stays put may add, for speed:
//   std::int64_t steady_periods(), how many more periods are sure to leave the level as it is;
//   void learn_steadily(std::span<const double> seen), learn() for those, at its own level.
#pragma once

#include <cmath>
#include "nvcore/policy.hpp"

namespace nvcore {

template <class Derived>
class PolicyBase : public Policy {
 public:
  std::unique_ptr<Policy> clone() const final { return std::make_unique<Derived>(self()); }
  std::string_view name() const final { return Derived::kName; }
  void take_state_of(Policy& other) final { self() = std::move(static_cast<Derived&>(other)); }

  void reset([[maybe_unused]] std::optional<std::uint64_t> seed = {}) final {
    auto options = self().options();
    if constexpr (requires { options.seed; }) options.seed = seed.value_or(options.seed);
    self() = Derived(costs(), std::move(options));
  }

  void play(const PeriodBlock& block) final {
    if (block.leftovers != Leftovers::perish) return play_periods<true>(block, units());
    // Passing the constant strips the rounding rules from the hottest loop.
    if (units() == Units::whole) return play_periods<false>(block, Units::whole);
    play_periods<false>(block, Units::real);
  }

 protected:
  using Policy::Policy;

 private:
  Derived& self() { return static_cast<Derived&>(*this); }
  const Derived& self() const { return static_cast<const Derived&>(*this); }

  template <bool kKeeps>
  NVCORE_INLINE void play_periods(const PeriodBlock block, const Units units) {
    if (block.periods == 0) return;
    const Feedback shown = feedback().with_backlog(block.leftovers == Leftovers::backlog);
    const auto learn = [this](const Observation& period) NVCORE_INLINE_LAMBDA {
      self().check(period);
      self().learn(period);
      ++periods_;
    };
    InstantInventory<double, kKeeps> inventory{*block.on_hand};
    double level = std::isnan(level_) ? self().choose() : level_;
    level_ = stock_ = kNone;
    for (std::size_t t = 0;; level = self().choose()) {
      if constexpr (requires { self().steady_periods(); }) {
        if (inventory.on_hand <= level && shown == feedback())
          t += play_steadily(block, t, level, units);
      }
      block.stock[t] = play_period(inventory, UpTo<double>{level}, block.demand[t], shown.visible(),
                                   units, learn)
                           .stock;
      if constexpr (kKeeps) block.level[t] = level;
      if (++t == block.periods) break;
    }
    *block.on_hand = inventory.on_hand;
  }

  // Returns the number of periods played, which leaves at least one of the block. They all open
  // with `level` in stock, so what they leave over makes no difference.
  NVCORE_INLINE std::size_t play_steadily(const PeriodBlock& block, std::size_t first, double level,
                                          Units units) {
    const std::size_t periods = std::min({static_cast<std::size_t>(self().steady_periods()),
                                          block.periods - first - 1, kBlockPeriods});
    if (periods < 4) return 0;
    const double visible = feedback().visible();
    InstantInventory<double, false> inventory;
    double seen[kBlockPeriods];
    for (std::size_t t = 0; t < periods; ++t) {
      play_period(inventory, UpTo<double>{level}, block.demand[first + t], visible, units,
                  [&](const Observation& period) NVCORE_INLINE_LAMBDA { seen[t] = period.seen; });
    }
    self().learn_steadily({seen, periods});
    periods_ += static_cast<std::int64_t>(periods);
    std::fill_n(block.stock + first, periods, level);
    if (block.leftovers != Leftovers::perish) std::fill_n(block.level + first, periods, level);
    return periods;
  }
};

}  // namespace nvcore
