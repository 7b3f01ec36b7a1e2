// A GammaWeibull prior as the simulator's demand.
#include <cmath>
#include <numbers>

#include "nvcore/bayes/gamma_weibull.hpp"
#include "nvcore/detail/bayes/special.hpp"

namespace nvcore {
namespace {

// The logarithm of a Gamma(a, 1) draw, which for small a can be below any double. The method is
// that of Marsaglia and Tsang.
double draw_log_gamma(double a, Generator& generator) {
  const double boost = a < 1 ? std::log(generator.uniform()) / a : 0;
  const double d = (a < 1 ? a + 1 : a) - 1.0 / 3;
  while (true) {
    const double radius = std::sqrt(-2 * std::log(generator.uniform()));
    const double normal = radius * std::cos(2 * std::numbers::pi * generator.uniform());
    const double step = normal / std::sqrt(9 * d);
    if (step <= -1) continue;
    const double log_v = 3 * std::log1p(step);
    if (std::log(generator.uniform()) < normal * normal / 2 + d * (log_v - std::expm1(log_v))) {
      return std::log(d) + log_v + boost;
    }
  }
}

class WeibullDemand final : public Demand {
 public:
  WeibullDemand(const Costs& costs, const GammaWeibull& prior)
      : costs_(costs),
        prior_(prior),
        power_(1 / prior.shape()),
        mean_shares_(1 + power_),
        mean_(std::exp(mean_shares_.log_complete())),
        least_cost_(cost(std::pow(std::log1p(costs.stockout() / costs.overage()), power_))) {}

  Units units() const override { return Units::real; }
  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    Generator parameter(key.seed, key.replication, Purpose::parameter, key.part);
    return std::make_unique<Path>(*this, prior_.quantity(-draw_log_gamma(prior_.a(), parameter)),
                                  Generator(key.seed, key.replication, Purpose::demand, key.part));
  }

 private:
  class Path final : public DemandPath {
   public:
    Path(const WeibullDemand& source, double scale, const Generator& generator)
        : source_(source), scale_(scale), generator_(generator) {}

    void draw(std::int64_t, std::span<double> demand) override {
      for (double& value : demand) {
        value =
            std::min(scale_ * std::pow(-std::log(generator_.uniform()), source_.power_), kLargest);
      }
    }

    double regret(std::int64_t, std::span<const double> stock) const override {
      double sum = 0;
      for (const double level : stock) {
        sum += std::max(source_.cost(level / scale_) - source_.least_cost_, 0.0);
      }
      return scale_ * sum;
    }

   private:
    const WeibullDemand& source_;
    double scale_;
    Generator generator_;
  };

  // The expected cost of a level when demand has a scale of 1.
  double cost(double level) const {
    const double hazard = std::pow(level, prior_.shape());
    const auto [below, above] = mean_shares_.at(hazard);
    return costs_.overage() * (-std::expm1(-hazard) * level - mean_ * below) +
           costs_.stockout() * (mean_ * above - std::exp(-hazard) * level);
  }

  Costs costs_;
  GammaWeibull prior_;
  double power_;
  IncompleteGamma mean_shares_;
  double mean_;
  double least_cost_;
};

}  // namespace

SharedDemand gamma_weibull_demand(const Costs& costs, const GammaWeibull& prior) {
  return std::make_shared<WeibullDemand>(costs, prior);
}

}  // namespace nvcore
