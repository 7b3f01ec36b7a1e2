// Items whose level stays put for many periods. Visiting a policy costs several cache misses, so
// what an item sees is only logged, and played to its policy when the level could change.
#include "batch/group.hpp"
#include "nvcore/policies/base_stock.hpp"
#include "nvcore/policies/explore_exploit.hpp"

namespace nvcore {
namespace {

constexpr std::uint32_t kLoggedPeriods = 64;

template <class Kind>
class SteadyGroup final : public PolicyGroup {
 public:
  SteadyGroup(Sources sources, std::vector<std::size_t> taken)
      : PolicyGroup(std::move(taken)),
        next_(size()),
        first_logged_(size()),
        steady_until_(size()),
        log_(kLoggedPeriods * width()) {
    policies_.reserve(size());
    for (std::size_t slot = 0; slot < size(); ++slot) {
      policies_.push_back(static_cast<const Kind&>(*sources[items()[slot]]));
      visible_column_.push_back(policies_.back().feedback().visible());
      cap_column_.push_back(kInfinity);
      look_ahead(slot, 0);
    }
    visible_ = visible_column_.finish();
    cap_ = cap_column_.finish();
  }

  void choose(const double* active, double* level) override { spread(next_.data(), active, level); }

  void observe(const kernels::Sales& period, const double* level) override {
    const kernels::Sales own = entries_of(period);
    const std::uint32_t row = rows_;
    std::uint32_t* const seen = &log_[row * width()];
    kernels::batch::active().capped_seen(own, visible_, cap_, seen);
    const std::size_t count = size();
    const double* const next = next_.data();
    const std::uint32_t* const steady_until = steady_until_.data();
    for (std::size_t slot = 0; slot < count; ++slot) {
      if (row < steady_until[slot] && seen[slot] < kernels::kNotSeen &&
          own.stock[slot] == next[slot]) [[likely]]
        continue;
      catch_up(policies_[slot], slot);
      end_period(policies_[slot], period, items()[slot], level[items()[slot]]);
      look_ahead(slot, row + 1);
    }
    if (++rows_ == kLoggedPeriods) empty_log();
  }

  void skip(std::size_t slot) override {
    catch_up(policies_[slot], slot);
    policies_[slot].skip();
    look_ahead(slot, rows_);
  }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    auto policy = std::make_unique<Kind>(policies_[slot]);
    catch_up(*policy, slot);
    policy->hold(level, stock);
    return policy;
  }
  const Policy& prototype(std::size_t slot) const override { return policies_[slot]; }

 private:
  // An odd number of cache lines, so that one item's entries do not share a cache set.
  std::size_t width() const { return ((size() + 15) / 16 | 1) * 16; }

  // The log stands in for the demand: at the same stock, the policy sees the same of either.
  void catch_up(Kind& policy, std::size_t slot) const {
    double seen[kLoggedPeriods], stock[kLoggedPeriods], on_hand = 0;
    const std::size_t first = first_logged_[slot], periods = rows_ - first, stride = width();
    for (std::size_t t = 0; t < periods; ++t) seen[t] = log_[(first + t) * stride + slot];
    policy.play({periods, seen, nullptr, stock, &on_hand, Leftovers::perish});
  }

  void look_ahead(std::size_t slot, std::uint32_t row) {
    next_[slot] = policies_[slot].held_level();
    first_logged_[slot] = row;
    steady_until_[slot] = row + static_cast<std::uint32_t>(std::min<std::int64_t>(
                                    policies_[slot].steady_periods(), kLoggedPeriods));
  }

  void empty_log() {
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (slot + kAhead < size()) prefetch(policies_[slot + kAhead], 3);
      catch_up(policies_[slot], slot);
      look_ahead(slot, 0);
    }
    rows_ = 0;
  }

  std::vector<Kind> policies_;
  std::vector<double> next_;
  std::vector<std::uint32_t> first_logged_;  // the first row that the policy has not been given
  std::vector<std::uint32_t> steady_until_;  // the first row that could change its level
  std::vector<std::uint32_t> log_;           // a row per period
  std::uint32_t rows_ = 0;
  SettingColumn cap_column_, visible_column_;
  kernels::Setting cap_, visible_;
};

template <class Kind>
void group_kind(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups) {
  auto items = take(waiting, [&](std::size_t i) { return dynamic_cast<const Kind*>(sources[i]); });
  if (items.empty()) return;
  groups.push_back(std::make_unique<SteadyGroup<Kind>>(sources, std::move(items)));
}

}  // namespace

void group_steady(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups) {
  group_kind<BaseStock>(sources, waiting, groups);
  group_kind<ExploreExploit>(sources, waiting, groups);
}

}  // namespace nvcore
