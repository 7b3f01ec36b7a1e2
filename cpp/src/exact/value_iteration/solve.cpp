#include "nvcore/solve.hpp"

#include <chrono>
#include <cmath>

#include "exact/value_iteration/bounds.hpp"
#include "exact/value_iteration/sweep.hpp"

namespace nvcore {
namespace {

using exact::StateSpace;
using exact::Sweeper;

// The cost is bracketed to this share of itself, or to the rounding error of the values.
constexpr double kTolerance = 1e-7;
constexpr double kRounding = 1e-13;
// Each step is only taken in part, or orders that go round in a cycle would never settle.
constexpr double kStep = 0.85;
// The best orders change little from step to step, so most steps keep to the last ones. That is not
// sure to converge, as plain iteration is, and so it ends after some rounds.
constexpr int kEvaluationsPerRound = 7;
constexpr int kRoundsWithEvaluations = 200;
constexpr int kMostRounds = 2'000'000;

class Progress {
 public:
  explicit Progress(const std::function<void(double)>& report) : report_(report) {}

  // The bracket narrows by about the same factor in each round.
  void narrow_to(double width, double wanted) {
    const double remaining = std::log(width / wanted);
    if (!std::isfinite(remaining) || remaining <= 0) return;
    most_remaining_ = std::max(most_remaining_, remaining);
    share_ = std::max(share_, 1 - remaining / most_remaining_);
  }
  void tick() {
    const auto now = std::chrono::steady_clock::now();
    if (!report_ || now < due_) return;
    due_ = now + std::chrono::milliseconds(50);
    report_(share_);
  }
  Watcher watcher() {
    return [this](std::int64_t) { tick(); };
  }

 private:
  const std::function<void(double)>& report_;
  std::chrono::steady_clock::time_point due_{};
  double most_remaining_ = 0;
  double share_ = 0;
};

// The least and the greatest gain in value over a cycle of order days enclose its least cost.
struct Bracket {
  double low = kInfinity;
  double high = -kInfinity;
  double largest_value = 0;

  double width() const { return high - low; }
  double wanted_width() const { return kTolerance * std::abs(high) + kRounding * largest_value; }
};

class ValueIteration {
 public:
  ValueIteration(const StateSpace& space, Sweeper& sweeper)
      : space_(space),
        sweeper_(sweeper),
        empty_(space.nearest(0, space.inventory()).state),
        packs_(static_cast<std::size_t>(space.states())) {
    double largest = 0;
    for (std::size_t day = 0; day < space.days(); ++day) {
      largest = std::max(largest, space.counts(day).states);
    }
    values_.resize(static_cast<std::size_t>(largest) + exact::kValuePadding);
    swept_ = values_;
    if (space.days() > 1) spare_ = values_;
  }

  // Returns the cost per period.
  double converge(Progress& progress) {
    for (int round = 0; round < kMostRounds; ++round) {
      sweep_cycle(&Sweeper::improve);
      const Bracket bracket = bracket_cost();
      if (bracket.width() <= bracket.wanted_width()) {
        return std::max((bracket.low + bracket.high) / 2, 0.0) / static_cast<double>(space_.days());
      }
      progress.narrow_to(bracket.width(), bracket.wanted_width());
      move_towards_swept();
      for (int i = 0; round < kRoundsWithEvaluations && i < kEvaluationsPerRound; ++i) {
        progress.tick();
        sweep_cycle(&Sweeper::evaluate);
        move_towards_swept();
      }
      progress.tick();
    }
    throw std::invalid_argument(
        "the long-run cost does not settle: demand is too rare, or the cost depends on the opening "
        "stock, as it can when a backlog, the demand and the lot have a common factor");
  }

  // The best orders, for each day's states in turn.
  std::vector<std::uint16_t> take_packs() { return std::move(packs_); }

 private:
  std::size_t states(std::size_t day) const {
    return static_cast<std::size_t>(space_.counts(day).states);
  }

  void sweep_cycle(decltype(&Sweeper::improve) sweep) {
    const double* next = values_.data();
    std::uint16_t* packs = packs_.data() + packs_.size();
    for (std::size_t day = space_.days(); day-- > 0;) {
      double* values = day % 2 == 0 ? swept_.data() : spare_.data();
      (sweeper_.*sweep)(day, next, values, packs -= states(day));
      next = values;
    }
  }

  // The comparisons pass over the NaN of states beyond the bounds.
  Bracket bracket_cost() const {
    Bracket bracket;
    for (std::size_t state = 0, end = states(0); state < end; ++state) {
      const double gain = swept_[state] - values_[state];
      bracket.low = std::min(bracket.low, gain);
      bracket.high = std::max(bracket.high, gain);
      bracket.largest_value = std::max(bracket.largest_value, std::abs(swept_[state]));
    }
    return bracket;
  }

  // Values are kept relative to the empty shelf's.
  void move_towards_swept() {
    const double base = swept_[empty_];
    for (std::size_t state = 0, end = states(0); state < end; ++state) {
      values_[state] += kStep * (swept_[state] - values_[state] - base);
    }
  }

  const StateSpace& space_;
  Sweeper& sweeper_;
  std::size_t empty_;
  std::vector<std::uint16_t> packs_;
  std::vector<double> values_;
  std::vector<double> swept_;
  std::vector<double> spare_;
};

}  // namespace

Solution solve(const Inventory& inventory, std::span<const double> probabilities,
               const Costs& costs, const SolveOptions& options) {
  check_quantity("first", static_cast<double>(options.first), Units::whole);
  check_between("lot", static_cast<double>(options.lot), 1, SolvedPolicy::kMaxLot);
  const exact::WholeDemand demand(probabilities, options.first);
  const Costs rates = inventory.rates(costs);
  Progress progress(options.progress);
  for (exact::Bounds bounds = exact::first_bounds(inventory, demand, rates, options.lot);;) {
    StateSpace space(inventory, options.lot, bounds);
    exact::check_size(space, demand);
    std::vector<exact::Transitions> transitions;
    run_tasks(1, 1, progress.watcher(), [&](std::size_t, const Heartbeat& heartbeat) {
      transitions = exact::list_transitions(space, demand, rates, heartbeat);
    });
    Sweeper sweeper(space, std::move(transitions), options.threads, progress.watcher());
    ValueIteration iteration(space, sweeper);
    const double cost = iteration.converge(progress);
    std::vector<std::uint16_t> packs = iteration.take_packs();
    if (const auto wider = exact::wider_bounds(space, packs)) {
      bounds = *wider;
      continue;
    }
    if (options.progress) options.progress(1);
    const std::size_t states = packs.size();
    auto table =
        std::make_shared<const SolvedPolicy::Table>(SolvedPolicy::Table{space, std::move(packs)});
    return {cost, SolvedPolicy(costs, {std::move(table)}), states};
  }
}

}  // namespace nvcore
