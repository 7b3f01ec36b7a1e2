// Demand given by points of its quantile function. Draws and expected costs are both exact for the
// distribution that joins those points with straight lines.
#include <algorithm>

#include "demand/weights.hpp"
#include "nvcore/demand.hpp"
#include "nvcore/random.hpp"

namespace nvcore {
namespace {

class TabulatedDemand final : public Demand {
 public:
  TabulatedDemand(const Costs& costs, std::vector<double> probabilities, std::vector<double> values)
      : costs_(costs), shares_(std::move(probabilities)), values_(std::move(values)) {
    units_ = check_quantile_points(shares_, values_);
    for (std::size_t cell = 0; cell < kGuideCells; ++cell) {
      guide_.push_back(last_at_most(shares_, static_cast<double>(cell) / kGuideCells));
    }
    build_costs();
  }

  Units units() const override { return units_; }

  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    return std::make_unique<Path>(*this, key);
  }

 private:
  struct Path final : DemandPath {
    Path(const TabulatedDemand& table, const PathKey& key)
        : source(table), generator(key.seed, key.replication, Purpose::demand, key.part) {}

    void draw(std::int64_t, std::span<double> demand) override {
      for (double& value : demand) value = source.sample(generator);
    }

    double regret(std::int64_t, std::span<const double> stock) const override {
      double sum = 0;
      for (const double level : stock) sum += source.excess_cost(level);
      return sum;
    }

    const TabulatedDemand& source;
    Generator generator;
  };

  double sample(Generator& generator) const {
    const double share = generator.uniform();
    std::size_t i = guide_[static_cast<std::size_t>(share * kGuideCells)];
    while (shares_[i + 1] <= share) ++i;
    return value_at(i, share);
  }

  double excess_cost(double stock) const {
    if (stock < values_.front())
      return excess_.front() + costs_.stockout() * (values_.front() - stock);
    const std::size_t i = last_at_most(values_, stock);
    return std::max(excess_[i] + rise(i, stock), 0.0);
  }

  static constexpr std::size_t kGuideCells = 4096;

  static std::size_t last_at_most(const std::vector<double>& sorted, double value) {
    std::size_t first = 0;
    for (std::size_t length = sorted.size(); length > 1; length -= length / 2) {
      first += sorted[first + length / 2] <= value ? length / 2 : 0;
    }
    return first;
  }

  double value_at(std::size_t i, double share) const {
    const double along = (share - shares_[i]) / (shares_[i + 1] - shares_[i]);
    return values_[i] + along * (values_[i + 1] - values_[i]);
  }

  // The change in expected cost from point i up to `stock`, which is not past the next point.
  double rise(std::size_t i, double stock) const {
    const double distance = stock - values_[i];
    if (distance == 0) return 0;
    double mean_share = shares_[i];
    if (i + 1 < values_.size()) {
      mean_share += (shares_[i + 1] - shares_[i]) * distance / (values_[i + 1] - values_[i]) / 2;
    }
    return distance * (costs_.overage() * mean_share - costs_.stockout() * (1 - mean_share));
  }

  void build_costs() {
    const double ratio = costs_.quantile_threshold();
    const std::size_t anchor = last_at_most(shares_, ratio);
    excess_.resize(values_.size());
    excess_[anchor] = -rise(anchor, value_at(anchor, ratio));
    for (std::size_t i = anchor; i + 1 < values_.size(); ++i) {
      excess_[i + 1] = excess_[i] + rise(i, values_[i + 1]);
    }
    for (std::size_t i = anchor; i-- > 0;) excess_[i] = excess_[i + 1] - rise(i, values_[i + 1]);
  }

  Costs costs_;
  std::vector<double> shares_;
  std::vector<double> values_;
  std::vector<double> excess_;
  std::vector<std::size_t> guide_;  // where the search starts, by equal cells of probability
  Units units_ = Units::whole;
};

}  // namespace

SharedDemand tabulated_demand(const Costs& costs, std::vector<double> probabilities,
                              std::vector<double> values) {
  return std::make_shared<TabulatedDemand>(costs, std::move(probabilities), std::move(values));
}

}  // namespace nvcore
