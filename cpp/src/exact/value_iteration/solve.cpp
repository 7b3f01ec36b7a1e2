#include "nvcore/solve.hpp"

#include <chrono>

#include "exact/value_iteration/bounds.hpp"
#include "exact/value_iteration/sweep.hpp"

namespace nvcore {
namespace {

using exact::StateSpace;

// The cost is bracketed to this share of itself, or to the rounding error of the values.
constexpr double kTolerance = 1e-8;
constexpr double kRounding = 1e-13;
// Orders that go round in a cycle keep plain iteration from settling. Once the bracket narrows
// slowly, each step is therefore only taken in part.
constexpr double kSlowNarrowing = 0.9;
constexpr double kPartStep = 0.8;
constexpr int kMostIterations = 2'000'000;

class Progress {
 public:
  explicit Progress(const std::function<void(double)>& report) : report_(report) {}

  // The bracket narrows by about the same factor in each iteration.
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
  ValueIteration(const StateSpace& space, exact::Sweeper& sweeper)
      : space_(space), sweeper_(sweeper) {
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
    double step = 1, last_width = kInfinity;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      sweep_cycle(nullptr);
      const Bracket bracket = move_towards_swept(step);
      if (bracket.width() <= bracket.wanted_width()) {
        return std::max((bracket.low + bracket.high) / 2, 0.0) / static_cast<double>(space_.days());
      }
      if (bracket.width() > kSlowNarrowing * last_width && iteration > settling_time()) {
        step = kPartStep;
      }
      last_width = bracket.width();
      progress.narrow_to(bracket.width(), bracket.wanted_width());
      progress.tick();
    }
    throw std::invalid_argument(
        "the long-run cost does not settle: demand is too rare, or the cost depends on the opening "
        "stock, as it can when a backlog, the demand and the lot have a common factor");
  }

  // Each day's states in turn.
  std::vector<std::uint16_t> best_packs() {
    std::vector<std::uint16_t> packs(static_cast<std::size_t>(space_.states()));
    sweep_cycle(packs.data() + packs.size());
    return packs;
  }

 private:
  // Until an order has arrived and gone, the bracket has no reason to narrow.
  int settling_time() const { return static_cast<int>(space_.lead_time() + space_.terms().life); }

  void sweep_cycle(std::uint16_t* packs_end) {
    const double* next = values_.data();
    for (std::size_t day = space_.days(); day-- > 0;) {
      double* values = day % 2 == 0 ? swept_.data() : spare_.data();
      if (packs_end) packs_end -= static_cast<std::size_t>(space_.counts(day).states);
      sweeper_.sweep(day, next, values, packs_end);
      next = values;
    }
  }

  // Values are kept relative to the empty shelf's. Comparisons pass over the NaN of unused states.
  Bracket move_towards_swept(double step) {
    const double base = swept_[space_.nearest(0, space_.inventory()).state];
    const auto states = static_cast<std::size_t>(space_.counts(0).states);
    Bracket bracket;
    for (std::size_t state = 0; state < states; ++state) {
      const double gain = swept_[state] - values_[state];
      bracket.low = std::min(bracket.low, gain);
      bracket.high = std::max(bracket.high, gain);
      bracket.largest_value = std::max(bracket.largest_value, std::abs(swept_[state]));
      values_[state] += step * (gain - base);
    }
    return bracket;
  }

  const StateSpace& space_;
  exact::Sweeper& sweeper_;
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
    exact::Sweeper sweeper(space, std::move(transitions), options.threads, progress.watcher());
    ValueIteration iteration(space, sweeper);
    const double cost = iteration.converge(progress);
    std::vector<std::uint16_t> packs = iteration.best_packs();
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
