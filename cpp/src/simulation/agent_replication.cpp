// A replication that goes through the general replay loop, as any inventory or agent can.
#include <cmath>
#include "nvcore/simulate.hpp"

namespace nvcore {
namespace {

class AgentReplication final : public Replications {
 public:
  AgentReplication(std::shared_ptr<Agent> agent, const Inventory& opening)
      : agent_(std::move(agent)), inventory_(opening) {}

  void play(const PeriodBlock& block) override {
    for (std::size_t t = 0; t < block.periods; ++t) {
      const ReplayedPeriod period = play_period(*agent_, inventory_, block.demand[t]);
      block.stock[t] = period.stock;
      // With a lead time a level includes what is on order, so it is no stock to score.
      const bool is_for_now = !std::isnan(period.level) && inventory_.lead_time() == 0;
      block.level[t] = is_for_now ? period.level : period.stock;
      totals_.expired += period.expired;
      totals_.overdue += period.overdue;
    }
    totals_.position = inventory_.position();
  }

  const InventoryTotals* totals() const override { return &totals_; }

 private:
  std::shared_ptr<Agent> agent_;
  Inventory inventory_;
  InventoryTotals totals_;
};

}  // namespace

std::unique_ptr<Replications> replication_of(std::shared_ptr<Agent> agent,
                                             const Inventory& opening) {
  return std::make_unique<AgentReplication>(std::move(agent), opening);
}

}  // namespace nvcore
