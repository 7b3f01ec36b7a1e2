#include "nvcore/batch.hpp"

#include <numeric>

#include "batch/shelf.hpp"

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

const kernels::BatchKernels& kernels::batch::active() {
#if defined(NVCORE_X86_TARGETS)
  if (&kernels::active() == &kernels::avx512) return batch::avx512;
  if (&kernels::active() == &kernels::avx2) return batch::avx2;
#endif
  return batch::portable;
}

struct Batch::Contents {
  struct Place {
    Shelf* shelf;
    std::size_t slot;
  };

  const Policy& judge(std::size_t item) const {
    return places[item].shelf->judge(places[item].slot);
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

  void check_item(const kernels::Sales& period, std::size_t item) const {
    if (period.active && period.active[item] == 0) return;
    if (period.stock == stock.data() && std::isnan(stock[item])) {
      refuse_item(item, "stock is unknown: call order() before observe(), or pass stock");
    }
    try {
      if (period.lost) {
        judge(item).prepare(period.sales[item], period.lost[item], period.stock[item]);
      } else {
        judge(item).prepare(period.sales[item], std::nullopt, period.stock[item]);
      }
    } catch (const std::invalid_argument& error) {
      refuse_item(item, error.what());
    }
  }

  Shelves shelves;  // the last is the general one
  // These are indexed by item. The level and stock are NaN until the item orders.
  std::vector<Place> places;
  std::vector<double> level, stock, mask_values;
  SettingColumn whole_column, visible_column;
  kernels::Setting whole{}, visible{};
  Units units = Units::whole;
  bool has_whole_levels = true;
};

Batch::Batch(std::span<const Policy* const> policies) : contents_(std::make_unique<Contents>()) {
  Contents& all = *contents_;
  for (const Policy* policy : policies) {
    if (!policy) throw std::invalid_argument(entry_name("policies", all.level.size()) + " is null");
    // Preparing a period without sales shows what a policy holds, and changes nothing.
    const Observation held = policy->has_ordered() ? policy->prepare(0, 0, {})
                                                   : Observation{kNone, kNone, 0, 0, false, false};
    all.level.push_back(held.level);
    all.stock.push_back(held.stock);
    all.whole_column.push_back(policy->units() == Units::whole);
    all.visible_column.push_back(policy->feedback().visible());
    if (policy->units() == Units::real) all.units = Units::real;
    if (!policy->has_whole_levels()) all.has_whole_levels = false;
  }
  all.whole = all.whole_column.finish();
  all.visible = all.visible_column.finish();

  std::vector<std::size_t> waiting(policies.size());
  std::iota(waiting.begin(), waiting.end(), std::size_t{0});
  shelve_walks(policies, waiting, all.shelves);
  shelve_quantiles(policies, waiting, all.shelves);
  shelve_steady(policies, waiting, all.shelves);
  all.shelves.push_back(general_shelf(policies, std::move(waiting)));
  all.places.resize(policies.size());
  for (const auto& shelf : all.shelves) {
    std::size_t slot = 0;
    for (const std::size_t item : shelf->items()) all.places[item] = {shelf.get(), slot++};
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
  const auto [shelf, slot] = contents_->places[index];
  return shelf->copy(slot, contents_->level[index], contents_->stock[index]);
}

void Batch::order(std::span<double> orders, Values on_hand, Mask mask) {
  Contents& all = *contents_;
  const std::size_t items = size();
  all.check_length("orders", orders.size());
  const double* const left = all.optional("on_hand", on_hand);
  const double* const active = all.active(mask);
  if (left && !kernels::batch::active().are_quantities(items, left, active, all.whole)) {
    for (std::size_t i = 0; i < items; ++i) {
      if ((!active || mask[i]) && !is_quantity(left[i], all.judge(i).units())) {
        refuse_quantity(entry_name("on_hand", i), left[i]);
      }
    }
  }
  for (const auto& shelf : all.shelves) shelf->choose(active, all.level.data());
  if (!left && !active) {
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
}

void Batch::observe(Values sales, Values lost, Values stock, Mask mask) {
  Contents& all = *contents_;
  all.check_length("sales", sales.size());
  const kernels::Sales period{size(), sales.data(), all.optional("lost", lost),
                              stock.empty() ? all.stock.data() : all.optional("stock", stock),
                              all.active(mask)};
  if (kernels::batch::active().is_valid(period, all.whole, all.visible)) {
    // Only kinds on the general shelf can refuse a period for reasons of their own.
    for (const std::size_t item : all.shelves.back()->items()) all.check_item(period, item);
  } else {
    for (std::size_t item = 0; item < size(); ++item) all.check_item(period, item);
  }
  for (const auto& shelf : all.shelves) shelf->observe(period, all.level.data());
  std::ranges::fill(all.level, kNone);
  std::ranges::fill(all.stock, kNone);
}

void Batch::skip(Mask mask) {
  Contents& all = *contents_;
  const bool masked = all.active(mask);
  for (std::size_t i = 0; i < size(); ++i) {
    if (masked && !mask[i]) continue;
    all.places[i].shelf->skip(all.places[i].slot);
    all.level[i] = all.stock[i] = kNone;
  }
}

}  // namespace nvcore
