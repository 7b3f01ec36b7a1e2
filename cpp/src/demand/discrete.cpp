// Whole demand: Walker's alias method to draw it, and a table of expected costs.
#include <algorithm>
#include <bit>

#include "demand/weights.hpp"
#include "kernels/kernels.hpp"
#include "nvcore/demand.hpp"
#include "nvcore/random.hpp"

namespace nvcore {
namespace {

// The buckets of kernels::AliasTable.
std::vector<std::uint64_t> alias_buckets(std::span<const double> probabilities, double total) {
  const std::size_t size = std::bit_ceil(probabilities.size());
  const auto mode =
      static_cast<std::size_t>(std::ranges::max_element(probabilities) - probabilities.begin());
  std::vector<std::uint64_t> buckets(size);
  std::vector<double> fill(size);
  std::vector<std::size_t> light, heavy;
  for (std::size_t i = 0; i < size; ++i) {
    if (i < probabilities.size()) fill[i] = probabilities[i] / total * static_cast<double>(size);
    (fill[i] < 1 ? light : heavy).push_back(i);
    // A bucket that is never paired is full but for rounding, and must give a possible demand.
    buckets[i] = fill[i] > 0 ? i : mode;
  }
  while (!light.empty() && !heavy.empty()) {
    const std::size_t taker = light.back(), giver = heavy.back();
    light.pop_back();
    buckets[taker] = (static_cast<std::uint64_t>(fill[taker] * 0x1p63) & ~(size - 1)) | giver;
    fill[giver] = std::max((fill[giver] + fill[taker]) - 1, 0.0);
    if (fill[giver] < 1) {
      heavy.pop_back();
      light.push_back(giver);
    }
  }
  return buckets;
}

class DiscretePath final : public DemandPath {
 public:
  DiscretePath(const kernels::AliasTable& aliases, const kernels::CostTable& costs,
               const PathKey& key)
      : aliases_(aliases), costs_(costs) {
    // Period t is drawn by generator t % kLanes, so that a row of periods is drawn at once.
    Generator parent(key.seed, key.replication, Purpose::demand, key.part);
    for (auto& words : generators_.word)
      std::ranges::generate(words, [&] { return parent.next(); });
  }

  void draw(std::int64_t, std::span<double> demand) override {
    const auto draw_whole = kernels::for_periods().draw_whole;
    while (!demand.empty()) {
      std::size_t drawn = demand.size() / kLanes * kLanes;
      if (spare_used_ == kLanes && drawn > 0) {
        draw_whole(aliases_, generators_, demand.data(), drawn / kLanes);
      } else {
        if (spare_used_ == kLanes) draw_whole(aliases_, generators_, spare_, 1);
        spare_used_ %= kLanes;
        drawn = std::min(demand.size(), kLanes - spare_used_);
        std::copy_n(spare_ + spare_used_, drawn, demand.begin());
        spare_used_ += drawn;
      }
      demand = demand.subspan(drawn);
    }
  }

  double regret(std::int64_t, std::span<const double> stock) const override {
    return kernels::for_periods().sum_excess_cost(costs_, stock.data(), stock.size());
  }

 private:
  kernels::LaneGenerators generators_;
  double spare_[kLanes];
  std::size_t spare_used_ = kLanes;
  const kernels::AliasTable& aliases_;
  const kernels::CostTable& costs_;
};

class DiscreteDemand final : public Demand {
 public:
  DiscreteDemand(const Costs& costs, std::span<const double> probabilities, double first) {
    const double total = check_weights("probabilities", probabilities);
    const auto last_index = static_cast<double>(probabilities.size() - 1);
    check_quantity("the least demand", first, Units::whole);
    check_quantity("the largest demand", first + last_index, Units::whole);
    buckets_ = alias_buckets(probabilities, total);
    const std::uint64_t mask = buckets_.size() - 1;
    const auto optimum = static_cast<double>(tabulate_costs(costs, probabilities, total));
    const auto pad = [](auto& table) {
      table.resize(std::max(table.size(), kernels::kShortTable));
    };
    pad(buckets_);
    pad(excess_);
    pad(slope_below_);
    aliases_ = {buckets_.data(), mask, first};
    costs_ = {excess_.data(), slope_below_.data(), first, last_index, first + optimum};
  }

  Units units() const override { return Units::whole; }

  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    return std::make_unique<DiscretePath>(aliases_, costs_, key);
  }

 private:
  // Returns the index of the optimal level.
  std::size_t tabulate_costs(const Costs& costs, std::span<const double> probabilities,
                             double total) {
    const std::size_t size = probabilities.size();
    slope_below_.push_back(-costs.stockout());
    std::size_t optimum = size;
    long double passed = 0;
    for (std::size_t i = 0; i < size; ++i) {
      passed += probabilities[i];
      const double share = i + 1 == size ? 1 : static_cast<double>(passed / total);
      if (optimum == size && share >= costs.quantile_threshold()) optimum = i;
      const double slope = costs.overage() * share - costs.stockout() * (1 - share);
      slope_below_.push_back(optimum == size ? slope : std::max(slope, 0.0));
    }
    // Summing slopes outwards from the optimum avoids the difference of two large costs.
    excess_.resize(size);
    for (std::size_t i = optimum + 1; i < size; ++i) excess_[i] = excess_[i - 1] + slope_below_[i];
    for (std::size_t i = optimum; i-- > 0;) excess_[i] = excess_[i + 1] - slope_below_[i + 1];
    return optimum;
  }

  std::vector<std::uint64_t> buckets_;
  std::vector<double> excess_;
  std::vector<double> slope_below_;
  kernels::AliasTable aliases_;
  kernels::CostTable costs_;
};

}  // namespace

SharedDemand discrete_demand(const Costs& costs, std::span<const double> probabilities,
                             double first) {
  return std::make_shared<DiscreteDemand>(costs, probabilities, first);
}

}  // namespace nvcore
