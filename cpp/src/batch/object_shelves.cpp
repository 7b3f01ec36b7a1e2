// Shelves that keep each item's policy object, and step it.
#include "nvcore/policies/base_stock.hpp"
#include "nvcore/policies/explore_exploit.hpp"
#include "shelf.hpp"

namespace nvcore {
namespace {

void prefetch(const Policy& policy, std::size_t lines) {
  for (std::size_t line = 0; line < lines; ++line) {
    __builtin_prefetch(reinterpret_cast<const char*>(&policy) + 64 * line);
  }
}

template <class Kind>
[[gnu::always_inline]] inline void end_period(Kind& policy, const kernels::Sales& period,
                                              std::size_t item, double level) {
  if (period.active && period.active[item] == 0) return policy.skip();
  policy.commit(censor(level, period.stock[item], period.sales[item],
                       period.lost ? period.lost[item] : 0, policy.feedback(), policy.units()));
}

class GeneralShelf final : public Shelf {
 public:
  GeneralShelf(Sources sources, std::vector<std::size_t> taken) : Shelf(std::move(taken)) {
    for (const std::size_t item : items()) policies_.push_back(sources[item]->clone());
  }

  void choose(const double* active, double* level) override {
    each([=](Policy& policy, std::size_t item) {
      if (!active || active[item] > 0) level[item] = policy.order();
    });
  }
  void observe(const kernels::Sales& period, const double* level) override {
    each([=](Policy& policy, std::size_t item) { end_period(policy, period, item, level[item]); });
  }
  void skip(std::size_t slot) override { policies_[slot]->skip(); }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    auto policy = policies_[slot]->clone();
    if (!std::isnan(level)) policy->order(stock);
    return policy;
  }
  const Policy& judge(std::size_t slot) const override { return *policies_[slot]; }

 private:
  template <class Visit>
  void each(Visit visit) {
    for (std::size_t slot = 0; slot < policies_.size(); ++slot) {
      if (slot + kAhead < policies_.size()) prefetch(*policies_[slot + kAhead], 3);
      visit(*policies_[slot], items()[slot]);
    }
  }

  std::vector<std::unique_ptr<Policy>> policies_;
};

// For kinds whose choice draws nothing and changes nothing. Their periods cost less than a cache
// miss, so they lie side by side and are visited once a period: to learn, and to choose ahead.
template <class Kind>
class SteadyShelf final : public Shelf {
 public:
  SteadyShelf(Sources sources, std::vector<std::size_t> taken) : Shelf(std::move(taken)) {
    slots_.reserve(items().size());
    for (const std::size_t item : items()) {
      slots_.push_back({static_cast<const Kind&>(*sources[item])});
      next_.push_back(slots_.back().policy.order());
    }
  }

  void choose(const double* active, double* level) override { spread(next_.data(), active, level); }

  [[gnu::flatten]] void observe(const kernels::Sales& given, const double* level) override {
    const kernels::Sales period = given;
    const std::size_t size = slots_.size(), *const item = items().data();
    Slot* const slots = slots_.data();
    double* const next = next_.data();
    // Sweeps alternate in direction, so that each starts on what the last one left in the cache.
    const std::size_t step = (backwards_ = !backwards_) ? ~std::size_t{0} : 1;
    for (std::size_t at = backwards_ ? size - 1 : 0; at < size; at += step) {
      if (const std::size_t ahead = at + kAhead * step; ahead < size) {
        prefetch(slots[ahead].policy, 2);
      }
      Kind& policy = slots[at].policy;
      end_period(policy, period, item[at], level[item[at]]);
      next[at] = policy.order();
    }
  }

  void skip(std::size_t slot) override {
    slots_[slot].policy.skip();
    next_[slot] = slots_[slot].policy.order();
  }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    auto policy = slots_[slot].policy.clone();
    policy->reseed(Generator(0));  // only to drop the level chosen ahead
    if (!std::isnan(level)) policy->order(stock);
    return policy;
  }
  const Policy& judge(std::size_t slot) const override { return slots_[slot].policy; }

 private:
  struct alignas(64) Slot {
    Kind policy;
  };

  std::vector<Slot> slots_;
  std::vector<double> next_;
  bool backwards_ = false;
};

template <class Kind>
void shelve(Sources sources, std::vector<std::size_t>& waiting, Shelves& shelves) {
  auto items = take(waiting, [&](std::size_t i) { return dynamic_cast<const Kind*>(sources[i]); });
  if (items.empty()) return;
  shelves.push_back(std::make_unique<SteadyShelf<Kind>>(sources, std::move(items)));
}

}  // namespace

void shelve_steady(Sources sources, std::vector<std::size_t>& waiting, Shelves& shelves) {
  shelve<BaseStock>(sources, waiting, shelves);
  shelve<ExploreExploit>(sources, waiting, shelves);
}

std::unique_ptr<Shelf> general_shelf(Sources sources, std::vector<std::size_t> items) {
  return std::make_unique<GeneralShelf>(sources, std::move(items));
}

}  // namespace nvcore
