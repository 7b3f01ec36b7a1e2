#include "nvcore/detail/forecast/season.hpp"

#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/detail/forecast/smoothers.hpp"

namespace nvcore::adaptive {
namespace {

constexpr std::array kForgetting{0.02, 0.2};  // per cycle, for the lasting and the recent pattern
constexpr std::array kPrior{0.45, 0.45, 0.1};
constexpr double kShare = 0.003;

// Sums that only decay would become subnormal, and slow.
double unless_negligible(double sum, double caution) { return sum < 1e-9 * caution ? 0 : sum; }

}  // namespace

Season::Season(std::size_t length) : slots_(length > 1 ? length : 0), blend_(kPrior) {}

void Season::learn(std::size_t position, const Lesson& lesson) {
  if (slots_.empty()) return;
  const auto& [outcome, level, factor, caution, information, least_gain] = lesson;
  auto forecasts = factors(position, caution);
  for (double& forecast : forecasts) forecast *= level;
  blend_.learn(forecasts, outcome, kPrior, kShare);

  // A sell-out brings its whole error but only part of a day's weight, as in a Newton step.
  const double demand = std::max(0.0, outcome.demand - (1 - information) * outcome.forecast);
  for (std::size_t i = 0; i < kPatterns; ++i) {
    Sums& sums = slots_[position][i];
    const double kept = 1 - kForgetting[i] * information;
    sums.demand = unless_negligible(kept * sums.demand + demand, caution);
    sums.level = unless_negligible(kept * sums.level + information * reference_, caution);
  }

  const double gain = std::max(least_gain, 1 / static_cast<double>(slots_.size()));
  reference_ += smoothing_step(gain, outcome.demand - reference_ * factor, factor);
  reference_ = unless_negligible(reference_, caution);
  if (++lessons_ == slots_.size()) normalise();
}

// Only level times factor is ever tested, so left alone the two could drift apart.
void Season::normalise() {
  lessons_ = 0;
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
                       {"lessons", lessons_},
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
  lessons_ = static_cast<std::size_t>(saved["lessons"].whole(0, most));
  blend_.restore(saved["weights"]);
}

}  // namespace nvcore::adaptive
