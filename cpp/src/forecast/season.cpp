#include "nvcore/detail/forecast/season.hpp"

#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::adaptive {

// Only level times factor is ever tested, so left alone the two could drift apart.
void Slots::normalise() {
  updates_ = 0;
  std::array<Slot<double>::Sums, kPatterns> totals{};
  for (const auto& slot : slots_) {
    for (std::size_t i = 0; i < kPatterns; ++i) {
      totals[i].demand += slot.patterns[i].demand;
      totals[i].level += slot.patterns[i].level;
    }
  }
  std::array<double, kPatterns> scales;
  for (std::size_t i = 0; i < kPatterns; ++i) {
    const auto [demand, level] = totals[i];
    scales[i] = demand == 0 || level == 0 ? 1 : level / demand;
  }
  for (auto& slot : slots_) {
    for (std::size_t i = 0; i < kPatterns; ++i) slot.patterns[i].demand *= scales[i];
  }
}

Json Slots::save(const Season<double>& season) const {
  Json::Array patterns;
  for (std::size_t i = 0; i < kPatterns; ++i) {
    std::vector<double> demand, level;
    for (const auto& slot : slots_) {
      demand.push_back(slot.patterns[i].demand);
      level.push_back(slot.patterns[i].level);
    }
    patterns.push_back(Json::object({{"demand", demand}, {"level", level}}));
  }
  std::vector<double> last_errors;
  for (const auto& slot : slots_) last_errors.push_back(slot.last_error);
  return Json::object({{"patterns", std::move(patterns)},
                       {"last_errors", last_errors},
                       {"reference", season.reference},
                       {"updates", updates_},
                       {"weights", season.blend.save()}});
}

void Slots::restore(const Field& saved, Season<double>& season) {
  const std::vector<Field> patterns = saved["patterns"].items();
  saved["patterns"].require(patterns.size() == kPatterns, "a list of 2 patterns");
  for (std::size_t i = 0; i < kPatterns; ++i) {
    const auto demand = patterns[i]["demand"].numbers(slots_.size(), 0, kLargestSaved);
    const auto level = patterns[i]["level"].numbers(slots_.size(), 0, kLargestSaved);
    for (std::size_t j = 0; j < slots_.size(); ++j) slots_[j].patterns[i] = {demand[j], level[j]};
  }
  const auto errors = saved["last_errors"].numbers(slots_.size(), -kLargestSaved, kLargestSaved);
  for (std::size_t j = 0; j < slots_.size(); ++j) slots_[j].last_error = errors[j];
  season.reference = saved["reference"].number(0, kLargestSaved);
  const double most = std::max(0.0, static_cast<double>(slots_.size()) - 1);
  updates_ = static_cast<std::size_t>(saved["updates"].whole(0, most));
  season.blend.restore(saved["weights"]);
}

}  // namespace nvcore::adaptive
