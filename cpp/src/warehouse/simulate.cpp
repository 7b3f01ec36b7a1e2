#include "nvcore/warehouse/simulate.hpp"

#include "nvcore/simulate.hpp"
#include "nvcore/warehouse/best_allocation.hpp"

namespace nvcore {
namespace {

constexpr std::size_t kPeriodsAtOnce = 64;

// DemandPath::regret counts cost above a baseline that does not depend on the stock. The baseline
// cancels between the policy and the best fixed allocation, so both are counted that way.
class Replication {
 public:
  Replication(const WarehouseExpWeights& original, std::span<const SharedDemand> demands,
              std::uint64_t seed, std::uint64_t replication)
      : policy_(original),
        demand_(demands.size() * kPeriodsAtOnce),
        stock_(demand_.size()),
        period_demand_(demands.size()),
        period_stock_(demands.size()),
        level_costs_(original.grid().cells()) {
    policy_.reseed(Generator(seed, replication));
    for (std::uint64_t k = 0; k < demands.size(); ++k) {
      paths_.push_back(demands[k]->path({seed, replication, k}));
    }
  }

  void play_until(std::int64_t checkpoint, const Heartbeat& heartbeat) {
    while (period_ < checkpoint) {
      const std::size_t periods =
          std::min(kPeriodsAtOnce, static_cast<std::size_t>(checkpoint - period_));
      for (std::size_t k = 0; k < paths_.size(); ++k) {
        paths_[k]->draw(period_, {&demand_[k * kPeriodsAtOnce], periods});
      }
      for (std::size_t t = 0; t < periods; ++t) {
        play_period(t);
        heartbeat(1);
      }
      for (std::size_t k = 0; k < paths_.size(); ++k) score(k, periods);
      period_ += static_cast<std::int64_t>(periods);
    }
  }

  void record(Summary& summary, std::size_t group, std::int64_t rank, std::size_t checkpoint) {
    const Allocation best = cheapest_allocation(policy_.warehouse(), policy_.grid(), level_costs_,
                                                static_cast<double>(period_));
    const double regret = scored_ + overhead_ - best.cost;
    summary.record(group, rank, checkpoint,
                   {regret, incurred_ + overhead_, regret, shortage_, ordered_, expired_});
  }

 private:
  void play_period(std::size_t t) {
    for (std::size_t k = 0; k < paths_.size(); ++k)
      period_demand_[k] = demand_[k * kPeriodsAtOnce + t];
    policy_.play(period_demand_, period_stock_);
    double total = 0;
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      const Retailer& retailer = policy_.warehouse().retailers()[k];
      const double stock = stock_[k * kPeriodsAtOnce + t] = period_stock_[k];
      overhead_ += retailer.delivery_cost(stock);
      incurred_ += retailer.costs().of(stock, period_demand_[k]);
      const Period period = meet_demand(stock, period_demand_[k]);
      shortage_ += period.lost;
      expired_ += period.left;
      total += stock;
    }
    overhead_ += policy_.warehouse().own_cost(total);
    ordered_ += total;
  }

  void score(std::size_t retailer, std::size_t periods) {
    const DemandPath& path = *paths_[retailer];
    const std::span<double> stock(&stock_[retailer * kPeriodsAtOnce], periods);
    scored_ += path.regret(period_, stock);
    std::size_t cell = retailer * policy_.grid().levels().size();
    for (const double level : policy_.grid().levels()) {
      std::ranges::fill(stock, level);
      level_costs_[cell++] += path.regret(period_, stock);
    }
  }

  WarehouseExpWeights policy_;
  std::vector<std::unique_ptr<DemandPath>> paths_;
  std::vector<double> demand_, stock_;  // retailers x kPeriodsAtOnce
  std::vector<double> period_demand_, period_stock_;
  std::vector<double> level_costs_;  // retailers x levels, had each been held throughout
  std::int64_t period_ = 0;
  double scored_ = 0;    // the retailers' holding and stockout costs, counted as level_costs_ are
  double incurred_ = 0;  // and as they fell
  double overhead_ = 0;  // fixed costs and the warehouse's own
  double shortage_ = 0;
  double ordered_ = 0;
  double expired_ = 0;
};

}  // namespace

Summary simulate(const WarehouseExpWeights& policy, std::span<const SharedDemand> demands,
                 const SimulationSettings& settings, const Watcher& watcher) {
  if (const auto leftovers = settings.opening().leftovers(); leftovers != Leftovers::perish) {
    const char* given = leftovers == Leftovers::carry ? "\"carry\"" : "\"backlog\"";
    throw std::invalid_argument(std::string("leftovers must be \"perish\" for a warehouse, got ") +
                                (leftovers ? given : "an inventory with other terms"));
  }
  if (demands.size() != policy.warehouse().size()) {
    refuse("the number of demands", "one per retailer (" + show(policy.warehouse().size()) + ")",
           static_cast<double>(demands.size()));
  }
  for (const SharedDemand& demand : demands) {
    if (!demand) throw std::invalid_argument("a retailer's demand must not be null");
    check_supply(*demand, settings, Units::whole);
  }
  Summary summary(settings);
  run_tasks(
      settings.groups(), settings.threads, watcher, [&](std::size_t group, const Heartbeat& beat) {
        const std::int64_t first = static_cast<std::int64_t>(group) * settings.group_size;
        const std::int64_t size = std::min(settings.group_size, settings.replications - first);
        for (std::int64_t rank = 0; rank < size; ++rank) {
          Replication replication(
              policy, demands, settings.seed,
              static_cast<std::uint64_t>(settings.first_replication + first + rank));
          for (std::size_t checkpoint = 0; checkpoint < settings.checkpoints.size(); ++checkpoint) {
            replication.play_until(settings.checkpoints[checkpoint], beat);
            replication.record(summary, group, rank, checkpoint);
          }
        }
      });
  return summary;
}

}  // namespace nvcore
