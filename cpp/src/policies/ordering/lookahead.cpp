#include "nvcore/policies/lookahead.hpp"

#include "nvcore/detail/ordering/order_rule.hpp"

namespace nvcore {
namespace {

class SeasonDemand final : public ordering::ComingDemand {
 public:
  SeasonDemand(std::span<const KnownDemand> season, std::size_t position,
               std::span<std::vector<double>> samples)
      : season_(season), position_(position), samples_(samples) {}

  ordering::PeriodDemand period(std::size_t ahead, std::size_t count) override {
    const std::size_t then = (position_ + ahead) % season_.size();
    if (samples_[then].size() != count) samples_[then] = season_[then].sample(count);
    return {samples_[then]};
  }

 private:
  std::span<const KnownDemand> season_;
  std::size_t position_;
  std::span<std::vector<double>> samples_;
};

double checked_lot(const Lookahead::Options& options) {
  check_between("the number of distributions in demand", static_cast<double>(options.demand.size()),
                1, Inventory::kMaxPeriods);
  if (options.lot) return ordering::checked_lot(*options.lot);
  return std::ranges::all_of(options.demand, &KnownDemand::is_whole) ? 1 : 0;
}

}  // namespace

Lookahead::Lookahead(const Costs& costs, Options options)
    : PolicyBase(costs, options.feedback, Units::real),
      options_(std::move(options)),
      lot_(checked_lot(options_)),
      samples_(options_.demand.size()) {
  for (const KnownDemand& demand : options_.demand) {
    levels_.push_back(demand.best_level(costs, lot_));
  }
}

Lookahead::Options Lookahead::read_options(const Field& config) {
  Options options{.lot = config["lot"].optional_number(),
                  .feedback = config["feedback"].feedback()};
  for (const Field& each : config["demand"].items()) {
    options.demand.push_back(KnownDemand::read(each));
  }
  return options;
}

Json Lookahead::config() const {
  Json::Array demand;
  for (const KnownDemand& each : options_.demand) demand.push_back(each.save());
  return Json::object({{"demand", demand}, {"lot", options_.lot}, {"feedback", feedback()}});
}

bool Lookahead::tops_up(const Inventory& inventory) const {
  return ordering::is_newsvendor(costs(), lot_, inventory);
}

double Lookahead::choose_order(const Inventory& inventory) {
  if (!inventory.can_order()) return 0;
  if (ordering::sells_in_one_period(inventory)) {
    return levels_[(position_ + inventory.lead_time()) % levels_.size()];
  }
  SeasonDemand demand(options_.demand, position_, samples_);
  return ordering::OrderRule(costs(), lot_, inventory, demand).best_order();
}

}  // namespace nvcore
