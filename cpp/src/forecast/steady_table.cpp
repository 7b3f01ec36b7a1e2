#include "nvcore/detail/forecast/steady_table.hpp"

#include <cmath>

#include "nvcore/detail/forecast/blend.hpp"

namespace nvcore::adaptive {
namespace {

using namespace tuning;

constexpr double kBinCount = SteadyTable::kBins;

constexpr auto kEdges = [] {
  std::array<double, SteadyTable::kBins + 2> edges{};
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = static_cast<double>(i);
  edges.back() = 1.5 * kBinCount;
  return edges;
}();

double bernoulli_divergence(double p, double q) {
  return p * std::log(p / q) + (1 - p) * std::log((1 - p) / (1 - q));
}

}  // namespace

SteadyTable::SteadyTable(const Distribution& prior, double mean, double spread, double grain,
                         double critical_ratio) {
  const double low = std::max(0.0, mean - 4 * spread);
  const double high = std::max(mean + 6 * spread, prior.quantile(1 - (1 - critical_ratio) / 4));
  width_ = (high - low) / kBinCount;
  if (grain > 0) width_ = grain * std::max(1.0, std::ceil(width_ / grain - 0.25));
  // Edges fall between grains, and zero demand has a bin of its own.
  origin_ = grain / 2 + width_ * (std::ceil((low - grain / 2) / width_) - 1);

  double reaching = 1;
  for (std::size_t i = 0; i < kBins; ++i) {
    const double passing = 1 - prior.cdf(origin_ + kEdges[i + 1] * width_);
    const double hazard = reaching > 1e-9 ? 1 - passing / reaching : 1;
    at_risk_[i] = kTablePriorWeight * reaching + 0.5;
    ended_[i] = at_risk_[i] * std::clamp(hazard, 1e-4, 0.95);
    reaching = passing;
  }
  refresh();
}

Distribution SteadyTable::forecast() const { return {kEdges, shares_, origin_, width_}; }

bool SteadyTable::is_trusted(double critical_ratio) const {
  return odds_against_ < kOddsToTrust && shares_[kBins] > critical_ratio &&
         (origin_ < 0 || shares_[1] < critical_ratio);
}

bool SteadyTable::is_refuted() const { return odds_against_ > kOddsToRefute; }

bool SteadyTable::next_pack_may_pay(double level, double lot, double grain,
                                    double critical_ratio) const {
  // A level inside a bin sees part of that bin, and needs no help.
  const double place = (level - grain / 2 - origin_) / width_ + 0.5;
  if (lot < width_ || !(place >= 0 && place < kBinCount)) return false;
  const Distribution own = forecast();
  const double reaching = 1 - own.cdf(level - grain / 2);
  if (reaching <= 1 - critical_ratio) return false;
  // Both are chances of selling the next pack, given that demand reaches the level.
  const double needed = (1 - critical_ratio) / reaching;
  const double estimated = std::max((1 - own.cdf(level + lot / 2)) / reaching, 1e-9);
  const double trials = at_risk_[static_cast<std::size_t>(place)];
  return estimated < needed && trials < age_ &&
         trials * bernoulli_divergence(estimated, needed) < std::log(age_ / trials);
}

void SteadyTable::learn(const Sale& sale, const Distribution& alternative, double critical_ratio) {
  weigh(sale, alternative, critical_ratio);
  count(sale);
  refresh();
}

// The likelihood ratio of the two forecasts on three classes of demand: far below the critical
// quantile, below it, and reaching it. Finer classes would test what no order depends on.
void SteadyTable::weigh(const Sale& sale, const Distribution& alternative, double critical_ratio) {
  const Distribution own = forecast();
  const auto edge_below = [&](double share) {
    return own.in_grains_of(sale.grain).demand_quantile(share) - sale.grain / 2;
  };
  double low = std::max(edge_below(critical_ratio), sale.grain / 2), high = kInfinity;
  if (sale.censored) {
    low = std::min(low, sale.lower_edge());
  } else if (sale.amount <= low) {
    const double cut = edge_below(critical_ratio / 3);
    high = sale.amount > cut ? low : cut;
    low = sale.amount > cut && cut >= 0 ? cut : -kInfinity;
  }
  const auto chance = [&](const Distribution& f) { return f.cdf(high) - f.cdf(low) + 1e-4; };
  const double evidence =
      std::clamp(chance(alternative) / chance(own), 1 / kMostEvidence, kMostEvidence);
  // The floor is the prior chance of a change, which falls the longer there has been none.
  odds_against_ = std::max(odds_against_ * evidence, 1 / ++age_);
}

void SteadyTable::count(const Sale& sale) {
  const double place = ((sale.censored ? sale.lower_edge() : sale.amount) - origin_) / width_;
  const double passed =
      place > 0 ? std::min(sale.censored ? place : std::ceil(place) - 1, kBinCount) : 0;
  const auto bin = static_cast<std::size_t>(passed);
  for (std::size_t i = 0; i < bin; ++i) at_risk_[i] += 1;
  if (bin == kBins) return;
  at_risk_[bin] += sale.censored ? passed - kEdges[bin] : 1;
  ended_[bin] += !sale.censored;
}

void SteadyTable::refresh() {
  std::array<double, kBins> survival;  // apart from the product, so that the divisions vectorise
  for (std::size_t i = 0; i < kBins; ++i) survival[i] = 1 - ended_[i] / at_risk_[i];
  double passing = 1;
  shares_.front() = 0;
  // Three bins at a time, because each multiplication by `passing` waits for the last.
  static_assert(kBins % 3 == 0);
  for (std::size_t i = 0; i < kBins; i += 3) {
    const double both = survival[i] * survival[i + 1];
    shares_[i + 1] = 1 - passing * survival[i];
    shares_[i + 2] = 1 - passing * both;
    passing *= both * survival[i + 2];
    shares_[i + 3] = 1 - passing;
  }
  shares_.back() = 1;
}

Json SteadyTable::save() const {
  return Json::object({{"origin", origin_},
                       {"width", width_},
                       {"at_risk", save_array(at_risk_)},
                       {"ended", save_array(ended_)},
                       {"age", age_},
                       {"odds_against", odds_against_}});
}

SteadyTable::SteadyTable(const Field& saved)
    : origin_(saved["origin"].number(-kLargestSaved, kLargestSaved)),
      width_(saved["width"].number(1 / kLargestSaved, kLargestSaved)),
      at_risk_(restore_array<kBins>(saved["at_risk"], 0.25, kMaxWhole)),
      ended_(restore_array<kBins>(saved["ended"], 0, kMaxWhole)),
      age_(saved["age"].number(0, kMaxWhole)),
      odds_against_(saved["odds_against"].number(0, kOddsToRefute * kMostEvidence)) {
  saved["ended"].require(std::ranges::equal(ended_, at_risk_, std::less_equal()),
                         "at most the number at risk in each bin");
  refresh();
}

}  // namespace nvcore::adaptive
