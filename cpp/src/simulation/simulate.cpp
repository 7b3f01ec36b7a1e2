#include "nvcore/simulate.hpp"

#include <array>
#include <chrono>
#include <utility>

#include "kernels/kernels.hpp"
#include "simulation/ledger.hpp"

namespace nvcore {
namespace {

class SinglePolicy final : public Replications {
 public:
  explicit SinglePolicy(std::unique_ptr<Policy> policy) : policy_(std::move(policy)) {}
  void play(const PeriodBlock& block) override { policy_->play(block); }

 private:
  std::unique_ptr<Policy> policy_;
};

std::shared_ptr<Agent> owning_agent(std::shared_ptr<Policy> policy, const Inventory& inventory) {
  return {new PolicyAgent(*policy, inventory), [policy](Agent* agent) { delete agent; }};
}

class GroupRun {
 public:
  GroupRun(const PolicyCopies& copies, const Demand& demand, const SimulationSettings& settings,
           std::size_t group, Summary& summary)
      : copies_(copies),
        source_(demand),
        settings_(settings),
        group_(group),
        summary_(summary),
        opening_(settings.opening()),
        rates_(opening_.rates(copies.costs)),
        leftovers_(opening_.leftovers().value_or(Leftovers::carry)) {}

  void run(const Heartbeat& heartbeat) {
    const std::int64_t size =
        std::min(settings_.group_size, settings_.replications - group_start());
    const auto width = static_cast<std::int64_t>(copies_.width);
    for (std::int64_t rank = 0; rank < size; rank += width) {
      run_together(rank, static_cast<std::size_t>(std::min(width, size - rank)), heartbeat);
    }
  }

 private:
  std::int64_t group_start() const {
    return static_cast<std::int64_t>(group_) * settings_.group_size;
  }

  PeriodBlock block(std::size_t lane, std::size_t periods) {
    const std::size_t at = lane * kBlockPeriods;
    return {periods, &demand_[at], &level_[at], &stock_[at], &on_hand_[lane], leftovers_};
  }

  void run_together(std::int64_t rank, std::size_t used, const Heartbeat& heartbeat) {
    const auto first =
        static_cast<std::uint64_t>(settings_.first_replication + group_start() + rank);
    std::vector<Generator> generators(kLanes, Generator(settings_.seed, first));
    std::array<std::unique_ptr<DemandPath>, kLanes> paths;
    for (std::size_t lane = 0; lane < used; ++lane) {
      if (lane > 0) generators[lane] = Generator(settings_.seed, first + lane);
      paths[lane] = source_.path({settings_.seed, first + lane});
    }
    const auto replications = copies_.start(std::span<const Generator, kLanes>(generators));
    std::array<Ledger, kLanes> ledgers;
    on_hand_.fill(opening_.on_hand());

    std::int64_t period = 0;
    std::size_t unreported = 0;
    for (std::size_t checkpoint = 0; checkpoint < settings_.checkpoints.size(); ++checkpoint) {
      while (period < settings_.checkpoints[checkpoint]) {
        const auto periods = std::min(
            kBlockPeriods, static_cast<std::size_t>(settings_.checkpoints[checkpoint] - period));
        for (std::size_t lane = 0; lane < used; ++lane) {
          paths[lane]->draw(period, {&demand_[lane * kBlockPeriods], periods});
        }
        play(*replications, block(0, periods));
        for (std::size_t lane = 0; lane < used; ++lane) {
          ledgers[lane].add(*paths[lane], period, block(lane, periods));
        }
        period += static_cast<std::int64_t>(periods);
        if ((unreported += periods * used) >= kBlockPeriods) {
          heartbeat(static_cast<std::int64_t>(std::exchange(unreported, 0)));
        }
      }
      for (std::size_t lane = 0; lane < used; ++lane) {
        double figures[kMeasures];
        ledgers[lane].write(opening_, replications->totals(), rates_, figures);
        summary_.record(group_, rank + static_cast<std::int64_t>(lane), checkpoint, figures);
      }
    }
    heartbeat(static_cast<std::int64_t>(unreported));
  }

  // A block is timed now and then. This picks only between kernels that give equal results.
  void play(Replications& replications, const PeriodBlock& block) {
    constexpr std::size_t kTimedEvery = 32;
    constexpr std::chrono::nanoseconds kSlowPeriod(40);
    if (blocks_played_++ % kTimedEvery != 0) return replications.play(block);
    const auto start = std::chrono::steady_clock::now();
    replications.play(block);
    const auto taken = std::chrono::steady_clock::now() - start;
    kernels::note_slow_policy(copies_.width == 1 && taken > kSlowPeriod * block.periods);
  }

  const PolicyCopies& copies_;
  const Demand& source_;
  const SimulationSettings& settings_;
  const std::size_t group_;
  Summary& summary_;
  const Inventory opening_;
  const Costs rates_;
  const Leftovers leftovers_;
  std::size_t blocks_played_ = 0;
  // Lanes without a replication play whatever demand is left in theirs, and are not recorded.
  alignas(64) std::array<double, kLanes * kBlockPeriods> demand_{};
  std::array<double, kLanes * kBlockPeriods> level_;
  std::array<double, kLanes * kBlockPeriods> stock_;
  std::array<double, kLanes> on_hand_;
};

}  // namespace

Costs benchmark_costs(const Costs& costs, const Inventory& inventory) {
  const Costs rates = inventory.rates(costs);
  if (inventory.shelf_life() == 1) return rates;
  return {std::max(rates.holding(), Costs::kLeast), rates.stockout()};
}

void check_supply(const Demand& demand, const SimulationSettings& settings, Units units) {
  settings.check();
  const auto horizon = static_cast<double>(settings.checkpoints.back());
  if (horizon > demand.max_periods()) {
    refuse("horizon", "at most the " + show(demand.max_periods()) + " periods of demand", horizon);
  }
  const auto replications = static_cast<double>(settings.first_replication + settings.replications);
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

Summary simulate(const PolicyCopies& copies, const Demand& demand,
                 const SimulationSettings& settings, const Watcher& watcher) {
  check_supply(demand, settings, copies.units);
  Summary summary(settings);
  run_tasks(settings.groups(), settings.threads, watcher,
            [&](std::size_t group, const Heartbeat& heartbeat) {
              std::make_unique<GroupRun>(copies, demand, settings, group, summary)->run(heartbeat);
            });
  return summary;
}

Summary simulate(const Policy& policy, const Demand& demand, const SimulationSettings& settings,
                 const Watcher& watcher) {
  const Inventory opening = settings.opening();
  policy.check_terms(opening);
  const bool in_blocks = policy.plays_blocks(opening);
  const bool in_lanes =
      in_blocks && policy.has_lanes() && settings.group_size >= std::int64_t{kLanes};
  const auto start =
      [&](std::span<const Generator, kLanes> generators) -> std::unique_ptr<Replications> {
    if (in_lanes) return policy.lanes(generators);
    std::unique_ptr<Policy> copy = policy.clone();
    copy->reseed(generators[0]);
    if (in_blocks) return std::make_unique<SinglePolicy>(std::move(copy));
    return replication_of(owning_agent(std::move(copy), opening), opening);
  };
  return simulate({policy.costs(), policy.units(), in_lanes ? kLanes : 1, start}, demand, settings,
                  watcher);
}

}  // namespace nvcore
