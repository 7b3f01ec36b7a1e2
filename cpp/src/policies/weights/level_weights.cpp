#include "nvcore/detail/weights/level_weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "policies/weights/weight_replications.hpp"

namespace nvcore {
namespace {

const kernels::Kernels& kernels_for(std::size_t rows) {
  constexpr std::size_t kFewRows = 12;
  const kernels::Kernels& widest = kernels::active();
  return rows <= kFewRows ? *widest.for_short_work : widest;
}

}  // namespace

LevelWeights::LevelWeights(WeightTuning tuning)
    : tuning_(std::make_shared<const WeightTuning>(std::move(tuning))),
      rows_((size() + kLanes - 1) / kLanes),
      table_(kArrays * rows_),
      rates_(tuning_->rates(0)),
      generator_(tuning_->options().seed) {
  std::vector<double> at_or_above(size());
  std::iota(at_or_above.rbegin(), at_or_above.rend(), 1.0);
  write(kLevel, tuning_->options().levels);
  write(kAtOrAbove, at_or_above);
  write(kWeight, std::vector(size(), 1.0));
  // The padding lies above every draw, so that its tail of 0 never divides an estimate.
  for (std::size_t i = size(); i < rows_ * kLanes; ++i) {
    table_[kLevel * rows_ + i % rows_].column[i / rows_] = tuning_->options().levels.back() + 1;
  }
  sum_tails();
}

std::vector<double> LevelWeights::read(Array array) const {
  std::vector<double> values(size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = table_[array * rows_ + i % rows_].column[i / rows_];
  }
  return values;
}

void LevelWeights::write(Array array, const std::vector<double>& values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    table_[array * rows_ + i % rows_].column[i / rows_] = values[i];
  }
}

inline kernels::WeightTable LevelWeights::view() {
  return {rows_, data(kLevel), data(kAtOrAbove), data(kWeight), data(kLoss), data(kTail)};
}

void LevelWeights::sum_tails() {
  total_ = kernels_for(rows_).sum_tails(view(), weight_rule(*tuning_, rates_));
}

double LevelWeights::draw() { return kernels_for(rows_).draw_level(view(), generator_.uniform()); }

void LevelWeights::update(const Observation& period) {
  const double top = tuning_->options().levels.back();
  // Whether a period is used must never turn on its demand, or the estimates would be biased.
  const bool own_draw = !std::isnan(period.level);
  const bool in_full =
      period.censoring_point == kInfinity || (!own_draw && period.censoring_point >= top);
  if (!in_full && !(own_draw && period.censoring_point >= period.level)) return;
  // Demand beyond the top level adds the same cost to every level.
  total_ =
      kernels_for(rows_).update_weights(view(), weight_rule(*tuning_, rates_), total_,
                                        in_full ? -1 : period.level, std::min(period.seen, top));
  const bool retune = ++updates_ == rates_.until;
  if (retune) rates_ = tuning_->rates(updates_);
  if (retune || total_ < kernels::kLeastTotal || total_ > kernels::kMostTotal) [[unlikely]]
    rescale();
}

[[gnu::noinline]] void LevelWeights::rescale() {
  const auto each_level = [this](auto visit) {
    for (std::size_t at = 0; at < rows_ * kLanes; ++at) {
      if (data(kAtOrAbove)[at] > 0) visit(data(kWeight)[at], data(kLoss)[at]);
    }
  };
  rescale_weights(each_level, rates_);
  sum_tails();
}

std::vector<double> LevelWeights::probabilities() const {
  std::vector<double> chances = read(kWeight);
  for (double& chance : chances) {
    chance = (1 - rates_.gamma) * chance / total_ + rates_.gamma / static_cast<double>(size());
  }
  return chances;
}

bool LevelWeights::could_draw(double level) const {
  const std::vector<double>& levels = tuning_->options().levels;
  const auto found = std::ranges::lower_bound(levels, level);
  // No uniform number is below 2^-53.
  return found != levels.end() && *found == level &&
         read(kTail)[static_cast<std::size_t>(found - levels.begin())] > 0x1p-53;
}

std::unique_ptr<Replications> LevelWeights::lanes(
    std::span<const Generator, kLanes> generators) const {
  return std::make_unique<WeightReplications>(tuning_, read(kWeight), read(kLoss), updates_,
                                              generators);
}

Json LevelWeights::save() const {
  return Json::object({{"weights", read(kWeight)},
                       {"losses", read(kLoss)},
                       {"updates", updates_},
                       {"generator", generator_}});
}

void LevelWeights::restore(const Field& state) {
  write(kWeight, state["weights"].numbers(size(), kernels::kWeightFloor, kernels::kMostTotal));
  write(kLoss, state["losses"].numbers(size(), -1e300, 1e300));
  updates_ = static_cast<double>(state["updates"].whole());
  generator_ = state["generator"].generator();
  rates_ = tuning_->rates(updates_);
  sum_tails();
  state["weights"].require(total_ >= kernels::kLeastTotal, "of a total that is not negligible");
}

}  // namespace nvcore
