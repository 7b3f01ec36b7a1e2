// A batch stores its policies by kind, each kind in the way that steps it fastest.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "kernels/batch_kernels.hpp"
#include "nvcore/policy.hpp"

namespace nvcore {

// How many items ahead to ask for memory.
inline constexpr std::size_t kAhead = 12;

// Some of a batch's items, in order. A slot is a position in the group, and the public methods'
// arrays are indexed by item.
class PolicyGroup {
 public:
  explicit PolicyGroup(std::vector<std::size_t> items);
  virtual ~PolicyGroup() = default;

  const std::vector<std::size_t>& items() const { return items_; }
  std::size_t size() const { return items_.size(); }

  // Gives a level to each active item whose level is NaN.
  virtual void choose(const double* active, double* level) = 0;
  // Ends a period that has been checked. Items that are not active skip it.
  virtual void observe(const kernels::Sales& period, const double* level) = 0;
  virtual void skip(std::size_t slot) = 0;
  // The order of an item whose policy does more than top up, as only a group of policy objects can.
  virtual double order_for(std::size_t, const Inventory&) { return kNone; }

  // Only the group of Adaptive items can take a new policy.
  virtual void replace(std::size_t, std::unique_ptr<Policy>) {}

  // The item's policy, holding this level and stock unless they are NaN.
  virtual std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const = 0;
  // A policy that refuses the periods that the item would, given the stock.
  virtual const Policy& prototype(std::size_t slot) const = 0;

 protected:
  // This group's entries of an array, valid until `buffer` (0 to 3) is next used.
  const double* gathered(const double* values, std::size_t buffer);
  kernels::Sales entries_of(const kernels::Sales& period);
  // Writes a value per slot to the active items' entries.
  void spread(const double* by_slot, const double* active, double* by_item) const;

 private:
  std::vector<std::size_t> items_;
  bool consecutive_;
  std::vector<double> buffers_[4];
};

using Sources = std::span<const Policy* const>;
using PolicyGroups = std::vector<std::unique_ptr<PolicyGroup>>;

// Each takes from `waiting` the items of its kinds, which have no checks of their own to make.
void group_walks(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups);
void group_quantiles(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups);
void group_steady(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups);
void group_adaptive(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups);
// A group for policies of any kind.
std::unique_ptr<PolicyGroup> general_group(Sources sources, std::vector<std::size_t> items);

// `original` some periods later, with this state, and holding this level and stock unless NaN.
std::unique_ptr<Policy> rebuilt(const Policy& original, Json state, std::int64_t later_periods,
                                double level, double stock);

// Removes from `waiting` the items that are `wanted`, and returns them.
template <class Wanted>
std::vector<std::size_t> take(std::vector<std::size_t>& waiting, Wanted wanted) {
  std::vector<std::size_t> taken, left;
  for (const std::size_t item : waiting) (wanted(item) ? taken : left).push_back(item);
  waiting = std::move(left);
  return taken;
}

inline void prefetch(const Policy& policy, std::size_t lines) {
  for (std::size_t line = 0; line < lines; ++line) {
    __builtin_prefetch(reinterpret_cast<const char*>(&policy) + 64 * line);
  }
}

template <class Kind>
[[gnu::always_inline]] inline void end_period(Kind& policy, const kernels::Sales& period,
                                              std::size_t item, double level) {
  if (period.active && period.active[item] == 0) return policy.skip();
  if (period.lost_is_flag && period.lost[item] > 0 && policy.feedback().visible() > 1) {
    return policy.commit(
        flagged_sell_out(level, period.stock[item], policy.feedback(), policy.units()));
  }
  policy.commit(censor(level, period.stock[item], period.sales[item],
                       period.lost ? period.lost[item] : 0, policy.feedback(), policy.units()));
}

inline std::size_t padded(std::size_t size) { return (size + kLanes - 1) / kLanes * kLanes; }

// Owns the values behind a kernels::Setting.
class SettingColumn {
 public:
  void push_back(double value) { values_.push_back(value); }
  // Call once, after the last push_back().
  kernels::Setting finish();

 private:
  std::vector<double> values_;
};

}  // namespace nvcore
