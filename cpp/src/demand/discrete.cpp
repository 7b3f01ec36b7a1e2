// Whole demand: Walker's alias method to draw it, and a table of expected costs.
#include <bit>
#include <cmath>
#include <numeric>

#include "independent.hpp"

namespace nvcore {
namespace {

class DiscreteDemand final : public IndependentDemand<DiscreteDemand> {
 public:
  DiscreteDemand(const Costs& costs, std::span<const double> probabilities, double first)
      : first_(check_quantity("the least demand", first, Units::whole)) {
    const double total = check_weights("probabilities", probabilities);
    check_quantity("the largest demand", first + static_cast<double>(probabilities.size()),
                   Units::whole);
    build_aliases(probabilities, total);
    build_costs(costs, probabilities, total);
  }

  Units units() const override { return Units::whole; }

  double sample(Generator& generator) const {
    const std::uint64_t bits = generator.next();
    const Bucket& bucket = buckets_[bits & bucket_mask_];
    return bucket.values[bits >= bucket.threshold];
  }

  // Expected cost is linear between whole numbers, and beyond the ends of the support.
  double excess_cost(double stock) const {
    const double position = stock - table_start_;
    const auto index = static_cast<std::int64_t>(std::min(std::max(0.0, position), last_segment_));
    const Segment& segment = segments_[static_cast<std::size_t>(index)];
    return segment.cost + segment.slope * (stock - segment.start);
  }

 private:
  struct Bucket {
    std::uint64_t threshold;
    double values[2];
  };
  struct Segment {
    double start;
    double cost;
    double slope;
  };

  void build_aliases(std::span<const double> probabilities, double total) {
    const std::size_t size = std::bit_ceil(probabilities.size());
    bucket_mask_ = size - 1;
    const auto value = [&](std::size_t i) { return first_ + static_cast<double>(i); };
    // Buckets left over at the end are full but for rounding, or empty and then never their own.
    const auto mode =
        static_cast<std::size_t>(std::ranges::max_element(probabilities) - probabilities.begin());
    std::vector<double> fill(size);
    std::vector<std::size_t> light, heavy;
    for (std::size_t i = 0; i < size; ++i) {
      if (i < probabilities.size()) fill[i] = probabilities[i] / total * static_cast<double>(size);
      (fill[i] < 1 ? light : heavy).push_back(i);
      buckets_.push_back({0, {value(i), value(fill[i] > 0 ? i : mode)}});
    }
    while (!light.empty() && !heavy.empty()) {
      const std::size_t taker = light.back(), giver = heavy.back();
      light.pop_back();
      buckets_[taker] = {static_cast<std::uint64_t>(std::ldexp(fill[taker], 64)),
                         {value(taker), value(giver)}};
      fill[giver] = std::max((fill[giver] + fill[taker]) - 1, 0.0);
      if (fill[giver] < 1) {
        heavy.pop_back();
        light.push_back(giver);
      }
    }
  }

  void build_costs(const Costs& costs, std::span<const double> probabilities, double total) {
    const std::size_t size = probabilities.size();
    table_start_ = first_ - 1;
    last_segment_ = static_cast<double>(size);
    segments_.push_back({table_start_, 0, -costs.stockout()});
    std::size_t optimum = 0;
    long double passed = 0;
    for (std::size_t i = 0; i < size; ++i) {
      passed += probabilities[i];
      const double share = i + 1 == size ? 1 : static_cast<double>(passed / total);
      if (optimum == 0 && share >= costs.quantile_threshold()) optimum = i + 1;
      const double slope = costs.holding() * share - costs.stockout() * (1 - share);
      segments_.push_back(
          {first_ + static_cast<double>(i), 0, optimum == 0 ? slope : std::max(slope, 0.0)});
    }
    // Summing slopes outwards from the optimum avoids the difference of two large costs.
    for (std::size_t i = optimum; i < size; ++i) {
      segments_[i + 1].cost = segments_[i].cost + segments_[i].slope;
    }
    for (std::size_t i = optimum; i-- > 0;) {
      segments_[i].cost = segments_[i + 1].cost - segments_[i].slope;
    }
  }

  double first_;
  std::uint64_t bucket_mask_ = 0;
  std::vector<Bucket> buckets_;
  double table_start_ = 0;
  double last_segment_ = 0;
  std::vector<Segment> segments_;
};

}  // namespace

double check_weights(std::string_view name, std::span<const double> weights) {
  check_quantities(name, weights, Units::real);
  const auto total = static_cast<double>(std::accumulate(weights.begin(), weights.end(), 0.0L));
  return check_positive("the sum of " + std::string(name), total);
}

SharedDemand discrete_demand(const Costs& costs, std::span<const double> probabilities,
                             double first) {
  return std::make_shared<DiscreteDemand>(costs, probabilities, first);
}

}  // namespace nvcore
