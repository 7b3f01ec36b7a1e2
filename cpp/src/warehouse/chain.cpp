#include "nvcore/warehouse/chain.hpp"

namespace nvcore {
namespace {

double check_rate(std::string_view name, double rate) {
  return check_between(name, rate, 0, 1e100);
}

}  // namespace

Retailer::Retailer(const Costs& costs, double fixed_cost)
    : costs_(costs), fixed_cost_(check_rate("fixed_cost", fixed_cost)) {}

Warehouse::Warehouse(std::vector<Retailer> retailers, double supply, double holding,
                     double fixed_cost, SupplyMode mode)
    : retailers_(std::move(retailers)),
      supply_(check_quantity("supply", check_positive("supply", supply), Units::whole)),
      holding_(check_rate("holding", holding)),
      fixed_cost_(check_rate("fixed_cost", fixed_cost)),
      mode_(mode) {
  check_between("the number of retailers", static_cast<double>(size()), 1, kMaxRetailers);
}

Warehouse Warehouse::read(const Field& saved) {
  std::vector<Retailer> retailers;
  for (const Field& retailer : saved["retailers"].items()) {
    retailers.emplace_back(retailer.costs(), retailer["fixed_cost"].number());
  }
  return {std::move(retailers), saved["supply"].number(), saved["holding"].number(),
          saved["fixed_cost"].number(),
          static_cast<SupplyMode>(saved["mode"].choice({"push", "pull"}))};
}

Json Warehouse::save() const {
  Json::Array retailers;
  for (const Retailer& retailer : retailers_) {
    retailers.push_back(Json(retailer.costs()).with("fixed_cost", retailer.fixed_cost()));
  }
  return Json::object({{"retailers", std::move(retailers)},
                       {"supply", supply_},
                       {"holding", holding_},
                       {"fixed_cost", fixed_cost_},
                       {"mode", mode_ == SupplyMode::push ? "push" : "pull"}});
}

std::vector<double> Warehouse::costs(std::span<const double> allocations,
                                     std::span<const double> demand) const {
  std::vector<double> by_period(check_table("demand", demand, Units::real));
  if (const std::size_t periods = check_table("allocation", allocations, Units::whole);
      periods != by_period.size()) {
    refuse("the periods of allocation", "those of demand", static_cast<double>(periods));
  }
  std::size_t at = 0;
  for (double& cost : by_period) {
    double total = 0;
    for (const Retailer& retailer : retailers_) {
      const double level = allocations[at];
      cost += retailer.delivery_cost(level) + retailer.costs().of(level, demand[at++]);
      total += level;
    }
    if (total > supply_) {
      refuse("the total of an allocation", "at most the supply (" + show(supply_) + ")", total);
    }
    cost += own_cost(total);
  }
  return by_period;
}

std::size_t Warehouse::check_table(std::string_view name, std::span<const double> table,
                                   Units units) const {
  if (table.size() % size() != 0) {
    refuse("the size of " + std::string(name),
           "a multiple of the " + std::to_string(size()) + " retailers",
           static_cast<double>(table.size()));
  }
  for (std::size_t at = 0; at < table.size(); ++at) {
    if (is_quantity(table[at], units)) continue;
    refuse_quantity(entry_name(entry_name(name, at / size()), at % size()), table[at]);
  }
  return table.size() / size();
}

}  // namespace nvcore
