#include "nvcore/simulate.hpp"

#include <array>
#include <chrono>
#include <cstring>
#include <utility>

#include "kernels/kernels.hpp"

namespace nvcore {
namespace {

class SinglePolicy final : public Cohort {
 public:
  SinglePolicy(const Policy& original, const Generator& generator) : policy_(original.clone()) {
    policy_->reseed(generator);
  }
  void play(const Stretch& block) override { policy_->play(block); }

 private:
  std::unique_ptr<Policy> policy_;
};

// The running totals of one replication.
struct Ledger {
  void add(const DemandPath& path, std::int64_t first_period, const Stretch& stretch) {
    const double added = path.regret(first_period, {stretch.stock, stretch.periods});
    regret += added;
    const bool same =
        stretch.leftovers == Leftovers::perish ||
        std::memcmp(stretch.level, stretch.stock, stretch.periods * sizeof(double)) == 0;
    learning_regret += same ? added : path.regret(first_period, {stretch.level, stretch.periods});
    const auto units =
        kernels::for_periods().sum_quantities(stretch.stock, stretch.demand, stretch.periods);
    sold += units.sold;
    left_over += units.left_over;
    shortage += units.shortage;
    last_balance = stretch.stock[stretch.periods - 1] - stretch.demand[stretch.periods - 1];
  }

  // All that was ordered has been sold, thrown away or kept.
  double ordered(Leftovers leftovers) const {
    if (leftovers == Leftovers::perish) return sold + left_over;
    if (leftovers == Leftovers::carry) return sold + std::max(last_balance, 0.0);
    return sold + shortage + last_balance;
  }

  double regret = 0;
  double learning_regret = 0;
  double sold = 0;
  double left_over = 0;
  double shortage = 0;
  double last_balance = 0;
};

class GroupRun {
 public:
  GroupRun(const Player& player, const Demand& demand, const Plan& plan, std::size_t group,
           Summary& summary)
      : player_(player), source_(demand), plan_(plan), group_(group), summary_(summary) {}

  void run(const Heartbeat& heartbeat) {
    const std::int64_t size = std::min(plan_.group_size, plan_.replications - group_start());
    const auto width = static_cast<std::int64_t>(player_.width);
    for (std::int64_t rank = 0; rank < size; rank += width) {
      run_cohort(rank, static_cast<std::size_t>(std::min(width, size - rank)), heartbeat);
    }
  }

 private:
  std::int64_t group_start() const { return static_cast<std::int64_t>(group_) * plan_.group_size; }

  Stretch stretch(std::size_t lane, std::size_t periods) {
    const std::size_t at = lane * kBlockPeriods;
    return {periods, &demand_[at], &level_[at], &stock_[at], &on_hand_[lane], plan_.leftovers};
  }

  void run_cohort(std::int64_t rank, std::size_t used, const Heartbeat& heartbeat) {
    const auto first = static_cast<std::uint64_t>(plan_.first_replication + group_start() + rank);
    std::vector<Generator> generators(kLanes, Generator(plan_.seed, first));
    std::array<std::unique_ptr<DemandPath>, kLanes> paths;
    for (std::size_t lane = 0; lane < used; ++lane) {
      if (lane > 0) generators[lane] = Generator(plan_.seed, first + lane);
      paths[lane] = source_.path({plan_.seed, first + lane});
    }
    const auto cohort = player_.start(std::span<const Generator, kLanes>(generators));
    std::array<Ledger, kLanes> ledgers;
    on_hand_ = {};

    std::int64_t period = 0;
    std::size_t unreported = 0;
    for (std::size_t checkpoint = 0; checkpoint < plan_.checkpoints.size(); ++checkpoint) {
      while (period < plan_.checkpoints[checkpoint]) {
        const auto periods = std::min(
            kBlockPeriods, static_cast<std::size_t>(plan_.checkpoints[checkpoint] - period));
        for (std::size_t lane = 0; lane < used; ++lane) {
          paths[lane]->draw(period, {&demand_[lane * kBlockPeriods], periods});
        }
        play(*cohort, stretch(0, periods));
        for (std::size_t lane = 0; lane < used; ++lane) {
          ledgers[lane].add(*paths[lane], period, stretch(lane, periods));
        }
        period += static_cast<std::int64_t>(periods);
        if ((unreported += periods * used) >= kBlockPeriods) {
          heartbeat(static_cast<std::int64_t>(std::exchange(unreported, 0)));
        }
      }
      for (std::size_t lane = 0; lane < used; ++lane) {
        record(ledgers[lane], rank + static_cast<std::int64_t>(lane), checkpoint);
      }
    }
    heartbeat(static_cast<std::int64_t>(unreported));
  }

  // A block is timed now and then. This picks only between kernels that give equal results.
  void play(Cohort& cohort, const Stretch& block) {
    constexpr std::size_t kTimedEvery = 32;
    constexpr std::chrono::nanoseconds kSlowPeriod(40);
    if (blocks_played_++ % kTimedEvery != 0) return cohort.play(block);
    const auto start = std::chrono::steady_clock::now();
    cohort.play(block);
    const auto taken = std::chrono::steady_clock::now() - start;
    kernels::note_slow_policy(player_.width == 1 && taken > kSlowPeriod * block.periods);
  }

  void record(const Ledger& ledger, std::int64_t rank, std::size_t checkpoint) {
    const Costs& costs = player_.costs;
    const double figures[kMeasures] = {
        ledger.regret, costs.holding() * ledger.left_over + costs.stockout() * ledger.shortage,
        ledger.learning_regret, ledger.shortage, ledger.ordered(plan_.leftovers)};
    summary_.record(group_, rank, checkpoint, figures);
  }

  const Player& player_;
  const Demand& source_;
  const Plan& plan_;
  const std::size_t group_;
  Summary& summary_;
  std::size_t blocks_played_ = 0;
  // Lanes without a replication play whatever demand is left in theirs, and are not recorded.
  alignas(64) std::array<double, kLanes * kBlockPeriods> demand_{};
  std::array<double, kLanes * kBlockPeriods> level_;
  std::array<double, kLanes * kBlockPeriods> stock_;
  std::array<double, kLanes> on_hand_;
};

}  // namespace

void check_supply(const Demand& demand, const Plan& plan, Units units) {
  plan.check();
  const auto horizon = static_cast<double>(plan.checkpoints.back());
  if (horizon > demand.max_periods()) {
    refuse("horizon", "at most the " + show(demand.max_periods()) + " periods of demand", horizon);
  }
  const auto replications = static_cast<double>(plan.first_replication + plan.replications);
  if (replications > demand.max_replications()) {
    refuse("replications", "at most the " + show(demand.max_replications()) + " rows of demand",
           replications);
  }
  if (units == Units::whole && demand.units() != Units::whole) {
    throw std::invalid_argument(
        "demand must be whole numbers up to 1e15, since this policy counts whole units: round it, "
        "or use a policy that takes real quantities");
  }
}

Summary simulate(const Player& player, const Demand& demand, const Plan& plan,
                 const Watcher& watcher) {
  check_supply(demand, plan, player.units);
  Summary summary(plan);
  run_tasks(plan.groups(), plan.threads, watcher,
            [&](std::size_t group, const Heartbeat& heartbeat) {
              std::make_unique<GroupRun>(player, demand, plan, group, summary)->run(heartbeat);
            });
  return summary;
}

Summary simulate(const Policy& policy, const Demand& demand, const Plan& plan,
                 const Watcher& watcher) {
  const bool in_lanes = policy.has_lanes() && plan.group_size >= std::int64_t{kLanes};
  const auto start = [&](std::span<const Generator, kLanes> generators) -> std::unique_ptr<Cohort> {
    if (in_lanes) return policy.lanes(generators);
    return std::make_unique<SinglePolicy>(policy, generators[0]);
  };
  return simulate({policy.costs(), policy.units(), in_lanes ? kLanes : 1, start}, demand, plan,
                  watcher);
}

}  // namespace nvcore
