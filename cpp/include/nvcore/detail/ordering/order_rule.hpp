// The order rule for any inventory: order each further pack for as long as the shortage that it
// prevents, until the next delivery, outweighs its holding and its chance of waste.
// docs/lead-times.md has the method.
#pragma once

#include <memory>

#include "nvcore/detail/ordering/coming_demand.hpp"
#include "nvcore/inventory.hpp"

namespace nvcore::ordering {

class Projection;

double checked_lot(double lot);

// Two cases in which the rule comes down to the newsvendor's level, which is exact and quicker.
// In the first, the order tops up to that level. In the second, it is that of the day of arrival.
bool is_newsvendor(const Costs& costs, double lot, const Inventory& inventory);
bool sells_in_one_period(const Inventory& inventory);

// What to expect of an order, over the periods that it covers.
struct OrderPlan {
  double order;
  std::size_t arrives;  // in periods after the coming one
  std::size_t lasts;    // until the next delivery can come
  double demand;
  double shortage;
  double waste;     // with what the order adds to later waste
  double sell_out;  // the chance of any shortage
  double service;   // the mean chance of none, in an open period
};

// One decision. It keeps no reference to its arguments.
class OrderRule {
 public:
  // Orders are multiples of `lot`, unless it is 0.
  OrderRule(const Costs& costs, double lot, const Inventory& inventory, ComingDemand& demand);
  ~OrderRule();

  double best_order() const;
  // The order that brings the mean stock up to the mean demand.
  double order_for_mean_demand() const;

  // The expected cost that each of these orders, in ascending order, saves against none.
  std::vector<double> savings(std::span<const double> orders) const;
  OrderPlan plan(double order) const;

 private:
  struct Margin {
    double gain;
    double loss;
  };
  Margin cost_margin(double smaller, double larger) const;
  Margin service_margin(double smaller, double larger) const;
  double balance(double smaller, double larger) const;
  double lag_factor(const Inventory& inventory) const;
  double pack_wait(const Inventory& inventory) const;

  Costs rates_;
  double lot_;
  double least_order_;  // apart from none
  bool can_order_;
  double likely_overage_;
  std::unique_ptr<const Projection> projection_;
  double lag_factor_;
  double pack_wait_;
};

}  // namespace nvcore::ordering
