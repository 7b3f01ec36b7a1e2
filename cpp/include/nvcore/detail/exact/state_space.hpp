// The states of an inventory in whole units, numbered so that solve() can sweep them in order.
//
// A period opens with the stock *kept* from the last one. With what arrives that makes the *shelf*.
// With a lead time a state is a shelf and a *pipeline* of later arrivals; without, it is what was
// kept. Orders are counted in packs, and each pack that arrives adds 1 to the number of the shelf.
// Each day of the pattern of order days has its own numbering, which leaves out the deliveries that
// cannot have come.
#pragma once

#include <vector>

#include "nvcore/detail/receive_and_sell.hpp"
#include "nvcore/inventory.hpp"

namespace nvcore::exact {

struct Bounds {
  std::int64_t packs;     // in one order
  std::int64_t position;  // units on hand and on order, where stock keeps for ever
  std::int64_t backlog;
};

struct Shelf {
  std::vector<std::int64_t> stock;  // as Inventory::by_life()
  std::int64_t backlog = 0;
  std::int64_t arrivals = 0;  // that have yet to join the stock
};

// How many there are of each on one day. They are doubles, since they may be far too many.
struct Counts {
  double kept;
  double shelves;
  double pipelines;
  double orders;
  double states;
};

class StateSpace {
 public:
  // It takes the inventory's terms. Day 0 is the inventory's coming period.
  StateSpace(const Inventory& inventory, std::int64_t lot, Bounds bounds);

  // An empty inventory with those terms.
  const Inventory& inventory() const { return inventory_; }
  StockTerms terms() const { return terms_; }
  std::int64_t lot() const { return lot_; }
  const Bounds& bounds() const { return bounds_; }
  // The fewest packs in an order.
  std::size_t least_packs() const { return least_packs_; }
  // With a backlog of stock that keeps, only the position matters. It then stands for the stock,
  // and this is 0.
  std::size_t lead_time() const { return lead_time_; }
  std::size_t days() const { return counts_.size(); }
  const Counts& counts(std::size_t day) const { return counts_[day % days()]; }
  double states() const;

  // The rest is for a space that is small enough to number.

  void read_shelf(std::size_t day, std::size_t index, Shelf& shelf) const;
  // Quantities beyond the bounds count as at them.
  std::size_t kept_index(std::size_t day, const Shelf& kept) const;
  // The shelf on which nothing has arrived.
  std::size_t first_shelf(std::size_t day, std::size_t kept) const {
    return terms_.life > 0 ? kept * arrival_choices(day) : kept;
  }
  std::int64_t packs_in(std::size_t day, std::size_t pipeline) const;
  // How many packs may be on order beside this stock, which is a shelf if there is a lead time and
  // else what was kept. It is negative for stock that is itself beyond the bounds.
  std::int64_t room(std::size_t stock) const;

  struct Place {
    std::size_t state;
    double surplus;  // units that the inventory has beyond those of the state
  };
  Place nearest(std::size_t day, const Inventory& inventory) const;

 private:
  std::size_t arrival_choices(std::size_t day) const { return arrival_choices_[day % days()]; }
  // The number of quantities that can be left of a delivery with `remaining` periods after today.
  std::size_t kept_choices(std::size_t day, std::size_t remaining) const;
  std::int64_t stock_of(std::size_t index) const;

  Inventory inventory_;
  StockTerms terms_;
  std::int64_t lot_;
  Bounds bounds_;
  std::size_t least_packs_;
  std::size_t lead_time_;
  std::size_t stock_packs_;  // where stock keeps, it is numbered remainder * this + whole packs
  std::vector<std::size_t> arrival_choices_;
  std::vector<Counts> counts_;
};

}  // namespace nvcore::exact
