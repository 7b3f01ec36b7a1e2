// A Demand made of independent draws from one distribution.
#pragma once

#include "nvcore/demand.hpp"
#include "nvcore/random.hpp"

namespace nvcore {

// `Derived` has sample(Generator&), and excess_cost(stock): the expected cost above the optimum.
template <class Derived>
class IndependentDemand : public Demand {
 public:
  std::unique_ptr<DemandPath> path(const PathKey& key) const final {
    return std::make_unique<Path>(static_cast<const Derived&>(*this), key);
  }

 private:
  class Path final : public DemandPath {
   public:
    Path(const Derived& source, const PathKey& key)
        : source_(source), generator_(key.seed, key.replication, Purpose::demand, key.part) {}

    void draw(std::int64_t, std::span<double> demand) override {
      Generator generator = generator_;  // a local copy stays in registers
      for (double& value : demand) value = source_.sample(generator);
      generator_ = generator;
    }

    double regret(std::int64_t, std::span<const double> stock) const override {
      // Two sums, since one would wait on its own additions.
      double even = 0, odd = 0;
      std::size_t t = 0;
      for (; t + 1 < stock.size(); t += 2) {
        even += source_.excess_cost(stock[t]);
        odd += source_.excess_cost(stock[t + 1]);
      }
      if (t < stock.size()) even += source_.excess_cost(stock[t]);
      return even + odd;
    }

   private:
    const Derived& source_;
    Generator generator_;
  };
};

// Checks that weights are finite, not negative and not all zero, and returns their sum.
double check_weights(std::string_view name, std::span<const double> weights);

}  // namespace nvcore
