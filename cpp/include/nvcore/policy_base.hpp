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

#include "nvcore/policy.hpp"

namespace nvcore {

template <class Derived>
class PolicyBase : public Policy {
 public:
  std::unique_ptr<Policy> clone() const final { return std::make_unique<Derived>(self()); }
  std::string_view name() const final { return Derived::kName; }

  void reset([[maybe_unused]] std::optional<std::uint64_t> seed = {}) final {
    auto options = self().options();
    if constexpr (requires { options.seed; }) options.seed = seed.value_or(options.seed);
    self() = Derived(costs(), std::move(options));
  }

  void play(const Stretch& stretch) final {
    if (stretch.leftovers != Leftovers::perish) return play_periods<true>(stretch, units());
    // Passing the constant strips the rounding rules from the hottest loop.
    if (units() == Units::whole) return play_periods<false>(stretch, Units::whole);
    play_periods<false>(stretch, Units::real);
  }

 protected:
  using Policy::Policy;

 private:
  Derived& self() { return static_cast<Derived&>(*this); }
  const Derived& self() const { return static_cast<const Derived&>(*this); }
  void take_state_of(Policy& other) final { self() = std::move(static_cast<Derived&>(other)); }

  template <bool kCarries>
  [[gnu::always_inline]] void play_periods(const Stretch stretch, const Units units) {
    if (stretch.periods == 0) return;
    const Feedback shown =
        stretch.leftovers == Leftovers::backlog ? Feedback::demand() : feedback();
    double on_hand = *stretch.on_hand;
    double level = has_ordered() ? level_ : self().choose();
    level_ = stock_ = kNone;
    for (std::size_t t = 0;; level = self().choose()) {
      if constexpr (requires { self().steady_periods(); }) {
        if (on_hand <= level && shown == feedback()) t += play_steadily(stretch, t, level, units);
      }
      const double stock = kCarries ? std::max(level, on_hand) : level;
      const double demand = stretch.demand[t];
      const double sales = std::min(demand, stock);
      const Observation period = censor(level, stock, sales, demand - sales, shown, units);
      self().check(period);
      self().learn(period);
      ++periods_;
      stretch.stock[t] = stock;
      if constexpr (kCarries) {
        stretch.level[t] = level;
        on_hand = stock - sales;
      }
      if (++t == stretch.periods) break;
    }
    *stretch.on_hand = on_hand;
  }

  // Returns the number of periods played, which leaves at least one of the stretch.
  [[gnu::always_inline]] std::size_t play_steadily(const Stretch& stretch, std::size_t first,
                                                   double level, Units units) {
    const std::size_t periods = std::min({static_cast<std::size_t>(self().steady_periods()),
                                          stretch.periods - first - 1, kBlockPeriods});
    if (periods < 4) return 0;
    const Feedback shown = feedback();
    double seen[kBlockPeriods];
    for (std::size_t t = 0; t < periods; ++t) {
      const double demand = stretch.demand[first + t], sales = std::min(demand, level);
      seen[t] = censor(level, level, sales, demand - sales, shown, units).seen;
    }
    self().learn_steadily({seen, periods});
    periods_ += static_cast<std::int64_t>(periods);
    std::fill_n(stretch.stock + first, periods, level);
    if (stretch.leftovers != Leftovers::perish) std::fill_n(stretch.level + first, periods, level);
    return periods;
  }
};

}  // namespace nvcore
