// EmpiricalQuantile items, as compact counts whose addresses are known ahead: the policy's own
// histogram would cost a cache miss a period. An item that outgrows them goes back to its policy.
#include "batch/group.hpp"
#include "nvcore/policies/empirical_quantile.hpp"

namespace nvcore {
namespace {

using Count = std::uint32_t;

constexpr Count kValueLimit = 1024;
constexpr Count kMostCounted = std::numeric_limits<Count>::max();

// EmpiricalQuantile::learn(), for values below `size`.
struct Tally {
  void add(Count value) {
    ++counts[value];
    ++total;
    under += value < quantile;
    up_to += value <= quantile;
    settle();
  }

  void settle() {
    const double needed = share * total;
    while (up_to < needed) [[unlikely]] {
      under = up_to;
      up_to += counts[++quantile];
    }
    while (under >= needed) [[unlikely]] {
      up_to = under;
      under -= counts[--quantile];
    }
  }

  void make_room(Count value) {
    if (value < size) return;
    const Count wider = std::max<Count>(std::bit_ceil(value + 1), 32);
    auto copied = std::make_unique<Count[]>(wider);
    std::copy_n(counts.get(), size, copied.get());
    counts = std::move(copied);
    size = wider;
  }

  Json save() const {
    Histogram histogram;
    for (Count value = 0; value < size; ++value) {
      if (counts[value] > 0) histogram.add(value, counts[value]);
    }
    return Json::object({{"histogram", histogram.save()}});
  }

  std::unique_ptr<Count[]> counts{};
  double share = 0;
  // `under` and `up_to` lie apart, or g++ pairs them in a vector at twice the cost.
  Count size = 0, under = 0, quantile = 0, total = 0, up_to = 0;
  bool outgrown = false;
};

class QuantileGroup final : public PolicyGroup {
 public:
  QuantileGroup(Sources sources, std::vector<std::size_t> taken)
      : PolicyGroup(std::move(taken)), tallies_(size()), seen_(padded(size())), skipped_(size()) {
    for (std::size_t slot = 0; slot < size(); ++slot) {
      const auto& policy = static_cast<const EmpiricalQuantile&>(*sources[items()[slot]]);
      next_.push_back(policies_.emplace_back(policy.clone())->order());
      cap_column_.push_back(policy.options().max_order.value_or(kMaxWhole));
      visible_column_.push_back(policy.feedback().visible());
      load(tallies_[slot], policy);
    }
    cap_ = cap_column_.finish();
    visible_ = visible_column_.finish();
  }

  void choose(const double* active, double* level) override { spread(next_.data(), active, level); }

  void observe(const kernels::Sales& period, const double*) override {
    const kernels::Sales own = entries_of(period);
    kernels::batch::active().capped_seen(own, visible_, cap_, seen_.data());
    const std::size_t count = size();
    const Count* const seen = seen_.data();
    Tally* const tallies = tallies_.data();
    double* const next = next_.data();
    // Sweeps alternate in direction, so that each starts on what the last one left in the cache.
    const std::size_t step = observed_ % 2 == 0 ? 1 : ~std::size_t{0};
    for (std::size_t slot = step == 1 ? 0 : count - 1; slot < count; slot += step) {
      if (const std::size_t ahead = slot + 2 * kAhead * step; ahead < count) {
        __builtin_prefetch(tallies[ahead].counts.get() +
                           std::min(seen[ahead], tallies[ahead].size));
      }
      Tally& tally = tallies[slot];
      if (seen[slot] < tally.size && tally.total < kMostCounted) [[likely]] {
        tally.add(seen[slot]);
        next[slot] = tally.quantile;
      } else if (!own.active || own.active[slot] > 0) {
        add_unusual(slot, own);
      }
    }
    ++observed_;
  }

  void skip(std::size_t slot) override { ++skipped_[slot]; }

  std::unique_ptr<Policy> copy(std::size_t slot, double level, double stock) const override {
    const Policy& policy = *policies_[slot];
    return rebuilt(policy, tallies_[slot].outgrown ? policy.state() : tallies_[slot].save(),
                   observed_ + skipped_[slot], level, stock);
  }
  const Policy& prototype(std::size_t slot) const override { return *policies_[slot]; }

 private:
  static void load(Tally& tally, const Policy& policy) {
    const Json state = policy.state();
    const Histogram histogram = Histogram::restore(Field(state, "")["histogram"], kMaxWhole);
    tally.outgrown = histogram.total() > kMostCounted || histogram.above(kValueLimit - 1) >= 0;
    if (tally.outgrown) return;
    tally.share = policy.costs().quantile_threshold();
    tally.make_room(0);
    for (auto value = histogram.above(-1); value >= 0; value = histogram.above(value)) {
      tally.make_room(static_cast<Count>(value));
      tally.counts[static_cast<Count>(value)] = static_cast<Count>(histogram.count(value));
    }
    tally.total = static_cast<Count>(histogram.total());
    tally.up_to = tally.counts[0];
    if (tally.total > 0) tally.settle();
  }

  [[gnu::noinline]] void add_unusual(std::size_t slot, const kernels::Sales& own) {
    Tally& tally = tallies_[slot];
    if (!tally.outgrown && seen_[slot] < kValueLimit && tally.total < kMostCounted) {
      tally.make_room(seen_[slot]);
      tally.add(seen_[slot]);
      next_[slot] = tally.quantile;
      return;
    }
    std::unique_ptr<Policy>& policy = policies_[slot];
    if (!tally.outgrown) policy = rebuilt(*policy, tally.save(), 0, kNone, kNone);
    tally = {.outgrown = true};
    policy->observe(own.sales[slot], own.lost ? own.lost[slot] : 0, own.stock[slot]);
    --skipped_[slot];  // the policy has counted this period itself
    next_[slot] = policy->order();
  }

  std::vector<Tally> tallies_;
  std::vector<double> next_;
  std::vector<Count> seen_;
  std::vector<std::unique_ptr<Policy>> policies_;  // stale, until the tally is outgrown
  std::int64_t observed_ = 0;
  std::vector<std::int64_t> skipped_;
  SettingColumn cap_column_, visible_column_;
  kernels::Setting cap_, visible_;
};

}  // namespace

void group_quantiles(Sources sources, std::vector<std::size_t>& waiting, PolicyGroups& groups) {
  auto items = take(
      waiting, [&](std::size_t i) { return dynamic_cast<const EmpiricalQuantile*>(sources[i]); });
  if (!items.empty()) groups.push_back(std::make_unique<QuantileGroup>(sources, std::move(items)));
}

}  // namespace nvcore
