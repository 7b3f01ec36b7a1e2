// The myopic order under a FinitePrior: a quantile of the weighted mixture of its candidates.
#include <algorithm>
#include <cmath>
#include <functional>

#include "nvcore/bayes/finite_prior.hpp"
#include "support/root.hpp"

namespace nvcore {
namespace {

// The candidates that are heavy enough to move the quantile.
class Mixture {
 public:
  Mixture(const FinitePrior& belief, std::span<const double> informed, double tail) {
    const double negligible = std::log(tail) - 45;
    double total = 0;
    members_.reserve(informed.size());
    for (std::size_t i = 0; i < informed.size(); ++i) {
      if (belief.log_weights()[i] < negligible) continue;
      const double weight = std::exp(belief.log_weights()[i]);
      members_.push_back({&belief.candidates()[i], weight});
      total += weight;
      guess += weight * informed[i];
      low = std::min(low, informed[i]);
      high = std::max(high, informed[i]);
    }
    guess = std::clamp(guess / total, low, high);
    allowed_ = tail * total;
  }

  // Not negative once `level` is high enough.
  double margin(double level) const { return allowed_ - sum(&Candidate::log_above, level); }
  double density(double level) const { return sum(&Candidate::log_density, level); }

  // The quantile lies among the members' own.
  double low = kInfinity;
  double high = 0;
  double guess = 0;

 private:
  struct Member {
    const Candidate* candidate;
    double weight;
  };

  double sum(double (Candidate::*logarithm)(double) const, double level) const {
    double sum = 0;
    for (const auto [candidate, weight] : members_) {
      sum += weight * std::exp((candidate->*logarithm)(level));
    }
    return sum;
  }

  std::vector<Member> members_;
  double allowed_;
};

std::vector<double> listed_values(const FinitePrior& prior) {
  std::vector<double> values;
  for (const Candidate& candidate : prior.candidates()) {
    values.insert(values.end(), candidate.listed_values().begin(), candidate.listed_values().end());
  }
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace

FiniteBelief::FiniteBelief(const FinitePrior& prior, const Costs& costs) : posterior_(prior) {
  const bool discrete = prior.candidates().front().is_discrete();
  Fixed fixed{prior, discrete ? 1 - costs.quantile_threshold()
                              : costs.overage() / (costs.overage() + costs.stockout())};
  for (const Candidate& candidate : prior.candidates()) {
    fixed.informed.push_back(candidate.upper_quantile(fixed.tail));
  }
  if (discrete && prior.units() == Units::real) fixed.fractions = listed_values(prior);
  fixed_ = std::make_shared<Fixed>(std::move(fixed));
}

double FiniteBelief::myopic_level() const {
  const Mixture mixture(posterior_, fixed_->informed, fixed_->tail);
  const auto is_enough = [&](double level) { return mixture.margin(level) >= 0; };
  if (mixture.low == mixture.high) return mixture.low;
  if (!posterior_.candidates().front().is_discrete()) {
    if (mixture.low == 0 && is_enough(0)) return 0;
    const auto tangent = [&](double x) { return Tangent{mixture.margin(x), mixture.density(x)}; };
    return find_root(tangent, mixture.low, mixture.high, mixture.guess);
  }
  // A whole number, unless a listed fraction below it is enough too.
  const double whole =
      first_whole(is_enough, std::floor(std::min(mixture.low, kMaxWhole)),
                  std::ceil(std::min(mixture.high, kMaxWhole)), std::round(mixture.guess));
  const auto listed = std::ranges::partition_point(fixed_->fractions, std::not_fn(is_enough));
  if (listed == fixed_->fractions.end()) return whole;
  return is_enough(whole) ? std::min(whole, *listed) : *listed;
}

Json FiniteBelief::save() const {
  return Json::object({{"log_weights", posterior_.log_weights()}});
}

void FiniteBelief::restore(const Field& state, std::int64_t) {
  posterior_.set_log_weights(state["log_weights"].numbers());
}

}  // namespace nvcore
