#include "nvcore/batch.hpp"

#include <cmath>
#include <numeric>

#include "batch/group.hpp"
#include "nvcore/policies/adaptive.hpp"

namespace nvcore {
namespace {

std::vector<const Policy*> addresses(std::span<const std::unique_ptr<Policy>> policies) {
  std::vector<const Policy*> found;
  for (const auto& policy : policies) found.push_back(policy.get());
  return found;
}

std::vector<std::unique_ptr<Policy>> policies_of(const Batch& batch) {
  std::vector<std::unique_ptr<Policy>> policies;
  for (std::size_t i = 0; i < batch.size(); ++i) policies.push_back(batch.policy(i));
  return policies;
}

// Turns "sales must be ..." into "sales[7] must be ...".
[[noreturn]] void refuse_item(std::size_t index, const std::string& message) {
  for (const std::string name : {"sales", "lost", "stock"}) {
    if (message.starts_with(name + " ")) {
      throw std::invalid_argument(entry_name(name, index) + message.substr(name.size()));
    }
  }
  throw std::invalid_argument("item " + std::to_string(index) + ": " + message);
}

}  // namespace

struct Batch::Contents {
  struct Place {
    PolicyGroup* group;
    std::size_t slot;
  };

  const Policy& prototype(std::size_t item) const {
    return places[item].group->prototype(places[item].slot);
  }

  void check_length(std::string_view name, std::size_t length) const {
    if (length == places.size()) return;
    refuse("the length of " + std::string(name),
           "the number of items (" + std::to_string(places.size()) + ")",
           static_cast<double>(length));
  }

  const double* optional(std::string_view name, Values values) const {
    if (values.empty()) return nullptr;
    check_length(name, values.size());
    return values.data();
  }

  // The mask as the kernels take it.
  const double* active(Mask mask) {
    if (mask.empty()) return nullptr;
    check_length("mask", mask.size());
    mask_values.assign(mask.begin(), mask.end());
    return mask_values.data();
  }

  // A copy of the sales is made only if some sell-out was rounded.
  const double* unrounded(Values sales, const double* available) {
    if (units == Units::whole) return sales.data();
    const double* result = sales.data();
    for (std::size_t i = 0; i < sales.size(); ++i) {
      if (!is_rounded_sell_out(sales[i], available[i]) || prototype(i).units() == Units::whole)
        continue;
      if (result == sales.data()) sales_copy.assign(sales.begin(), sales.end());
      sales_copy[i] = available[i];
      result = sales_copy.data();
    }
    return result;
  }

  // Ends a period whose sales are exact.
  void observe(const kernels::Sales& period) {
    if (kernels::batch::active().is_valid(period, whole, visible)) {
      // Only kinds in the general group can refuse a period for reasons of their own.
      for (const std::size_t item : groups.back()->items()) check_item(period, item);
    } else {
      for (std::size_t item = 0; item < places.size(); ++item) check_item(period, item);
    }
    for (const auto& group : groups) group->observe(period, level.data());
    std::ranges::fill(level, kNone);
    std::ranges::fill(stock, kNone);
  }

  void check_item(const kernels::Sales& period, std::size_t item) const {
    if (period.active && period.active[item] == 0) return;
    if (period.stock == stock.data() && std::isnan(stock[item])) {
      refuse_item(item, "stock is unknown: call order() before observe(), or pass stock");
    }
    try {
      const Policy& policy = prototype(item);
      const auto lost = period.lost ? std::optional(period.lost[item]) : std::nullopt;
      if (period.lost_is_flag && *lost > 0) {
        policy.prepare_flagged(period.sales[item], true, period.stock[item]);
      } else {
        policy.prepare_exact(period.sales[item], lost, period.stock[item], policy.feedback());
      }
    } catch (const std::invalid_argument& error) {
      refuse_item(item, error.what());
    }
  }

  PolicyGroups groups;  // the last is the general one
  // These are indexed by item. The level and stock are NaN until the item orders.
  std::vector<Place> places;
  std::vector<double> level, stock, mask_values, sales_copy;
  std::vector<std::size_t> capped;  // the items with a largest order
  SettingColumn whole_column, visible_column;
  kernels::Setting whole{}, visible{};
  Units units = Units::whole;
  bool has_whole_levels = true;
};

Batch::Batch(std::span<const Policy* const> policies) : contents_(std::make_unique<Contents>()) {
  Contents& all = *contents_;
  for (const Policy* policy : policies) {
    if (!policy) throw std::invalid_argument(entry_name("policies", all.level.size()) + " is null");
    if (policy->caps_orders()) all.capped.push_back(all.level.size());
    all.level.push_back(policy->chosen_level());
    all.stock.push_back(policy->ordered_stock());
    all.whole_column.push_back(policy->units() == Units::whole);
    all.visible_column.push_back(policy->feedback().visible());
    if (policy->units() == Units::real) all.units = Units::real;
    if (!policy->has_whole_levels()) all.has_whole_levels = false;
  }
  all.whole = all.whole_column.finish();
  all.visible = all.visible_column.finish();

  std::vector<std::size_t> waiting(policies.size());
  std::iota(waiting.begin(), waiting.end(), std::size_t{0});
  group_walks(policies, waiting, all.groups);
  group_quantiles(policies, waiting, all.groups);
  group_steady(policies, waiting, all.groups);
  group_adaptive(policies, waiting, all.groups);
  all.groups.push_back(general_group(policies, std::move(waiting)));
  all.places.resize(policies.size());
  for (const auto& group : all.groups) {
    std::size_t slot = 0;
    for (const std::size_t item : group->items()) all.places[item] = {group.get(), slot++};
  }
}

Batch::Batch(std::span<const std::unique_ptr<Policy>> policies) : Batch(addresses(policies)) {}
Batch::Batch(const Batch& other) : Batch(policies_of(other)) {}
Batch::Batch(Batch&&) noexcept = default;
Batch::~Batch() = default;
Batch& Batch::operator=(Batch other) noexcept {
  contents_ = std::move(other.contents_);
  return *this;
}

std::size_t Batch::size() const { return contents_->places.size(); }
Units Batch::units() const { return contents_->units; }
bool Batch::has_whole_levels() const { return contents_->has_whole_levels; }

std::unique_ptr<Policy> Batch::policy(std::size_t index) const {
  if (index >= size()) {
    throw std::out_of_range("index must be below the number of items (" + std::to_string(size()) +
                            "), got " + std::to_string(index));
  }
  const auto [group, slot] = contents_->places[index];
  return group->copy(slot, contents_->level[index], contents_->stock[index]);
}

void Batch::set_features(std::span<const Features> features, Mask mask) {
  Contents& all = *contents_;
  all.check_length("features", features.size());
  const double* active = all.active(mask);
  std::vector<std::unique_ptr<Policy>> drafts(size());
  for (std::size_t item = 0; item < size(); ++item) {
    if (active && active[item] == 0) continue;
    drafts[item] = policy(item);
    auto* const adaptive = dynamic_cast<Adaptive*>(drafts[item].get());
    if (!adaptive) refuse_item(item, "only Adaptive takes features");
    try {
      adaptive->set_features(features[item]);
    } catch (const std::invalid_argument& error) {
      refuse_item(item, error.what());
    }
  }
  for (std::size_t item = 0; item < size(); ++item) {
    if (!drafts[item]) continue;
    if (!drafts[item]->has_ordered()) all.level[item] = all.stock[item] = kNone;
    all.places[item].group->replace(all.places[item].slot, std::move(drafts[item]));
  }
}

void Batch::order(std::span<double> orders, Values on_hand, Mask mask) {
  Contents& all = *contents_;
  const std::size_t items = size();
  all.check_length("orders", orders.size());
  const double* const left = all.optional("on_hand", on_hand);
  const double* const active = all.active(mask);
  if (left && !kernels::batch::active().are_quantities(items, left, active, all.whole)) {
    for (std::size_t i = 0; i < items; ++i) {
      if ((!active || mask[i]) && !is_quantity(left[i], all.prototype(i).units())) {
        refuse_quantity(entry_name("on_hand", i), left[i]);
      }
    }
  }
  for (const auto& group : all.groups) group->choose(active, all.level.data());
  if (!left && !active && all.capped.empty()) {
    all.stock = all.level;
    std::ranges::copy(all.level, orders.begin());
    return;
  }
  for (std::size_t i = 0; i < items; ++i) {
    if (active && !mask[i]) {
      orders[i] = 0;
      continue;
    }
    const double in_store = left ? left[i] : 0;
    all.stock[i] = std::max(all.level[i], in_store);
    orders[i] = all.stock[i] - in_store;
  }
  for (const std::size_t i : all.capped) {
    if (active && !mask[i]) continue;
    const double in_store = left ? left[i] : 0;
    all.stock[i] = all.prototype(i).stock_at(all.level[i], in_store);
    orders[i] = all.stock[i] - in_store;
  }
}

void Batch::order_for(std::span<double> orders, Inventories inventories, Mask mask) {
  Contents& all = *contents_;
  all.check_length("orders", orders.size());
  all.check_length("inventories", inventories.size());
  if (!mask.empty()) all.check_length("mask", mask.size());
  std::vector<double> tops_up(size());
  for (std::size_t i = 0; i < size(); ++i) {
    if (!mask.empty() && !mask[i]) continue;
    if (!inventories[i]) throw std::invalid_argument(entry_name("inventories", i) + " is null");
    try {
      all.prototype(i).check_terms(*inventories[i]);
    } catch (const std::invalid_argument& error) {
      refuse_item(i, error.what());
    }
    tops_up[i] = all.prototype(i).tops_up(*inventories[i]);
  }
  for (const auto& group : all.groups) group->choose(tops_up.data(), all.level.data());
  for (std::size_t i = 0; i < size(); ++i) {
    orders[i] = 0;
    if (!mask.empty() && !mask[i]) continue;
    const auto [group, slot] = all.places[i];
    const Inventory& inventory = *inventories[i];
    orders[i] =
        tops_up[i] > 0 ? inventory.order_up_to(all.level[i]) : group->order_for(slot, inventory);
    all.stock[i] = inventory.stock_after(orders[i]);
  }
}

void Batch::step(std::span<Period> periods, Inventories inventories, Values demand) {
  contents_->check_length("periods", periods.size());
  contents_->check_length("demand", demand.size());
  for (std::size_t i = 0; i < size(); ++i) {
    if (!is_quantity(demand[i], contents_->prototype(i).units())) {
      refuse_quantity(entry_name("demand", i), demand[i]);
    }
  }
  std::vector<Inventory*> distinct(inventories.begin(), inventories.end());
  std::ranges::sort(distinct);
  if (std::ranges::adjacent_find(distinct) != distinct.end()) {
    throw std::invalid_argument("inventories has the same object twice: give each item its own");
  }
  std::vector<double> orders(size()), sales(size()), lost(size());
  order_for(orders, inventories);
  // A policy may still refuse the period, so the inventories step last.
  for (std::size_t i = 0; i < size(); ++i) {
    const Period coming = meet_demand(contents_->stock[i], demand[i]);
    sales[i] = coming.sales;
    lost[i] = coming.lost;
  }
  contents_->observe({size(), sales.data(), lost.data(), contents_->stock.data(), nullptr});
  for (std::size_t i = 0; i < size(); ++i) periods[i] = inventories[i]->step(orders[i], demand[i]);
}

void Batch::observe(Values sales, Values lost, Values stock, Mask mask, bool lost_is_flag) {
  Contents& all = *contents_;
  all.check_length("sales", sales.size());
  const double* const available = stock.empty() ? all.stock.data() : all.optional("stock", stock);
  all.observe({size(), all.unrounded(sales, available), all.optional("lost", lost), available,
               all.active(mask), lost_is_flag && !lost.empty()});
}

void Batch::skip(Mask mask) {
  Contents& all = *contents_;
  const bool masked = all.active(mask);
  for (std::size_t i = 0; i < size(); ++i) {
    if (masked && !mask[i]) continue;
    all.places[i].group->skip(all.places[i].slot);
    all.level[i] = all.stock[i] = kNone;
  }
}

}  // namespace nvcore
