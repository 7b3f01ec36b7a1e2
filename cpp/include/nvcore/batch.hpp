// Many items' policies, stepped together. It equals stepping them one by one, except that a bad
// entry, which is named by its index, leaves every item as it was.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "nvcore/features.hpp"
#include "nvcore/policy.hpp"

namespace nvcore {

// Each array has an entry per item; an empty one stands for an argument left out. Items that are
// false in `mask` take no part, and their entries are not read. No array may change during a call.
class Batch {
 public:
  using Values = std::span<const double>;
  using Mask = std::span<const bool>;
  using Inventories = std::span<Inventory* const>;

  // Copies the policies, which may be of any mix of kinds.
  explicit Batch(std::span<const Policy* const> policies);
  explicit Batch(std::span<const std::unique_ptr<Policy>> policies);
  Batch(const Batch& other);
  Batch(Batch&&) noexcept;
  Batch& operator=(Batch other) noexcept;
  ~Batch();

  std::size_t size() const;
  // A copy of one item's policy as it now stands.
  std::unique_ptr<Policy> policy(std::size_t index) const;
  // Whether every item counts whole units, and whether every level is a whole number.
  Units units() const;
  bool has_whole_levels() const;

  // Gives each item that takes part, which must be an Adaptive, its coming period's features.
  void set_features(std::span<const Features> features, Mask mask = {});
  // Writes the units to order. An item that takes no part gets 0 and is not changed.
  void order(std::span<double> orders, Values on_hand = {}, Mask mask = {});
  // The same for an inventory per item, which is only read.
  void order_for(std::span<double> orders, Inventories inventories, Mask mask = {});
  // A whole period for every item: it orders, its own inventory steps, and it observes.
  void step(std::span<Period> periods, Inventories inventories, Values demand);
  // Ends the period for every item: one that takes no part skips it.
  // With `lost_is_flag`, a 1 in `lost` means only that some sales were lost.
  void observe(Values sales, Values lost = {}, Values stock = {}, Mask mask = {},
               bool lost_is_flag = false);
  // The items that take part skip a period, and the others are not changed.
  void skip(Mask mask = {});

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

}  // namespace nvcore
