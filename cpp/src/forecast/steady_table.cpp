#include "nvcore/detail/forecast/steady_table.hpp"

#include <cmath>

#include "kernels/wide_vectors.hpp"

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

SteadyTable::SteadyTable(const Distribution& prior, double focus)
    : grain_(prior.grain()), focus_(focus) {
  const double mean = prior.offset(), spread = prior.scale(), grain = grain_;
  const double low = std::max(0.0, mean - 4 * spread);
  const double high = std::max(mean + 6 * spread, prior.quantile(1 - (1 - focus_) / 4));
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

Distribution SteadyTable::forecast() const {
  return Distribution(kEdges, shares_, origin_, width_).in_grains_of(grain_);
}

bool SteadyTable::next_pack_may_pay(double level, double lot) const {
  // A level inside a bin sees part of that bin, and needs no help.
  const double place = (level - grain_ / 2 - origin_) / width_ + 0.5;
  if (lot < width_ || !(place >= 0 && place < kBinCount)) return false;
  const Distribution own = forecast();
  const double reaching = 1 - own.cdf(level - grain_ / 2);
  if (reaching <= 1 - focus_) return false;
  // Both are chances of selling the next pack, given that demand reaches the level.
  const double needed = (1 - focus_) / reaching;
  const double estimated = std::max((1 - own.cdf(level + lot / 2)) / reaching, 1e-9);
  const double trials = at_risk_[static_cast<std::size_t>(place)];
  const double counted = age_ - static_cast<double>(waiting_);
  return estimated < needed && trials < counted &&
         trials * bernoulli_divergence(estimated, needed) < std::log(counted / trials);
}

void SteadyTable::count() {
  kernels::with_wide_vectors([&] {
    add_waiting();
    refresh();
  });
}

void SteadyTable::add_waiting() {
  std::array<int, kBins + 1> stopped{};  // in each bin, or beyond them all
  for (const double value : std::span(uncounted_).first(waiting_)) {
    const bool censored = value < 0;
    const double place = between((std::abs(value) - origin_) / width_, 0, kBinCount + 1);
    auto bin = static_cast<std::size_t>(static_cast<int>(place));
    bin = std::min(bin - (!censored && bin > 0 && kEdges[bin] == place), kBins);
    ++stopped[bin];
    if (bin == kBins) continue;
    at_risk_[bin] += censored ? place - kEdges[bin] : 1;
    ended_[bin] += !censored;
  }
  auto passed = static_cast<int>(waiting_);
  for (std::size_t i = 0; i < kBins && passed > 0; ++i) at_risk_[i] += passed -= stopped[i];
  waiting_ = 0;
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
  covers_focus_ = shares_[kBins] > focus_ && (origin_ < 0 || shares_[1] < focus_);

  const Distribution own = forecast();
  const double top = std::max(own.demand_quantile(focus_) - grain_ / 2, grain_ / 2);
  const double cut = own.demand_quantile(focus_ / 3) - grain_ / 2;
  const double below_top = own.cdf(top), below_cut = cut >= 0 ? own.cdf(cut) : 0;
  classes_ = {{{-kInfinity, cut, below_cut},
               {cut >= 0 ? cut : -kInfinity, top, below_top - below_cut},
               {top, kInfinity, 1 - below_top}}};
}

Json SteadyTable::save() const {
  return Json::object(
      {{"origin", origin_},
       {"width", width_},
       {"at_risk", at_risk_},
       {"ended", ended_},
       {"uncounted", std::vector(uncounted_.begin(), uncounted_.begin() + waiting_)},
       {"age", age_},
       {"odds_against", odds_against_}});
}

SteadyTable::SteadyTable(const Field& saved, double grain, double focus)
    : grain_(grain),
      focus_(focus),
      origin_(saved["origin"].number(-kLargestSaved, kLargestSaved)),
      width_(saved["width"].number(1 / kLargestSaved, kLargestSaved)),
      at_risk_(saved["at_risk"].numbers(kBins, 0.25, kMaxWhole)),
      ended_(saved["ended"].numbers(kBins, 0, kMaxWhole)),
      age_(saved["age"].number(0, kMaxWhole)),
      odds_against_(saved["odds_against"].number(0, kOddsToRefute * kMostEvidence)) {
  saved["ended"].require(std::ranges::equal(ended_, at_risk_, std::less_equal()),
                         "at most the number at risk in each bin");
  waiting_ = saved["uncounted"].items().size();
  saved["uncounted"].require(waiting_ < kBatch, "less than a batch of sales");
  std::ranges::copy(saved["uncounted"].numbers(waiting_, -kLargestSaved, kLargestSaved),
                    uncounted_.begin());
  refresh();
}

}  // namespace nvcore::adaptive
