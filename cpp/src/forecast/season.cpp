#include "nvcore/detail/forecast/season.hpp"

#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::adaptive {

Season::Season(std::size_t length)
    : slots_(length > 1 ? length : 0),
      last_errors_(slots_.size()),
      reference_gain_(1 / static_cast<double>(length)),
      blend_(tuning::kPatternPrior) {}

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
    const double scale = total.level / total.demand;
    for (Slot& slot : slots_) slot[i].demand *= scale;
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
                       {"last_errors", last_errors_},
                       {"reference", reference_},
                       {"updates", updates_},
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
  last_errors_ = saved["last_errors"].numbers(slots_.size(), -kLargestSaved, kLargestSaved);
  reference_ = saved["reference"].number(0, kLargestSaved);
  const double most = std::max(0.0, static_cast<double>(slots_.size()) - 1);
  updates_ = static_cast<std::size_t>(saved["updates"].whole(0, most));
  blend_.restore(saved["weights"]);
}

}  // namespace nvcore::adaptive
