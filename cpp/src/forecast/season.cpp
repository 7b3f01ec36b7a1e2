#include "nvcore/detail/forecast/season.hpp"

#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/detail/forecast/smoothers.hpp"

namespace nvcore::adaptive {
namespace {

using namespace tuning;

// Sums that only decay would become subnormal, and slow.
double unless_negligible(double sum, double prior_demand) {
  return sum < 1e-9 * prior_demand ? 0 : sum;
}

}  // namespace

Season::Season(std::size_t length) : slots_(length > 1 ? length : 0), blend_(kPatternPrior) {}

void Season::learn(std::size_t position, const Update& update) {
  if (slots_.empty()) return;
  const auto& [outcome, level, factor, multiplier, prior_demand, information, least_gain] = update;
  auto forecasts = factors(position, prior_demand);
  for (double& forecast : forecasts) forecast *= level * multiplier;
  blend_.learn(forecasts, outcome, kPatternPrior, kPatternShare);

  // A sell-out brings its whole error but only part of a day's weight, as in a Newton step.
  const double demand = std::max(0.0, outcome.demand - (1 - information) * outcome.forecast);
  for (std::size_t i = 0; i < kPatterns; ++i) {
    Sums& sums = slots_[position][i];
    const double kept = 1 - kPatternForgetting[i] * information;
    sums.demand = unless_negligible(kept * sums.demand + demand, prior_demand);
    sums.level =
        unless_negligible(kept * sums.level + information * reference_ * multiplier, prior_demand);
  }

  const double gain = std::max(least_gain, 1 / static_cast<double>(slots_.size()));
  reference_ += smoothing_step(gain, outcome.demand - reference_ * factor, factor);
  reference_ = unless_negligible(reference_, prior_demand);
  if (++updates_ == slots_.size()) normalise();
}

// Only level times factor is ever tested, so left alone the two could drift apart.
void Season::normalise() {
  updates_ = 0;
  for (std::size_t i = 0; i < kPatterns; ++i) {
    Sums total;
    for (const Slot& slot : slots_) {
      total.demand += slot[i].demand;
      total.level += slot[i].level;
    }
    if (total.demand == 0 || total.level == 0) continue;
    for (Slot& slot : slots_) slot[i].demand = slot[i].demand / total.demand * total.level;
  }
}

Json Season::save() const {
  Json::Array patterns;
  for (std::size_t i = 0; i < kPatterns; ++i) {
    std::vector<double> demand, level;
    for (const Slot& slot : slots_) {
      demand.push_back(slot[i].demand);
      level.push_back(slot[i].level);
    }
    patterns.push_back(Json::object({{"demand", demand}, {"level", level}}));
  }
  return Json::object({{"patterns", std::move(patterns)},
                       {"reference", reference_},
                       {"lessons", updates_},
                       {"weights", blend_.save()}});
}

void Season::restore(const Field& saved) {
  const std::vector<Field> patterns = saved["patterns"].items();
  saved["patterns"].require(patterns.size() == kPatterns, "a list of 2 patterns");
  for (std::size_t i = 0; i < kPatterns; ++i) {
    const auto demand = patterns[i]["demand"].numbers(slots_.size(), 0, kLargestSaved);
    const auto level = patterns[i]["level"].numbers(slots_.size(), 0, kLargestSaved);
    for (std::size_t j = 0; j < slots_.size(); ++j) slots_[j][i] = {demand[j], level[j]};
  }
  reference_ = saved["reference"].number(0, kLargestSaved);
  const double most = std::max(0.0, static_cast<double>(slots_.size()) - 1);
  updates_ = static_cast<std::size_t>(saved["lessons"].whole(0, most));
  blend_.restore(saved["weights"]);
}

}  // namespace nvcore::adaptive
