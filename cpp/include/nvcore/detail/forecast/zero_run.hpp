// The current run of periods without demand. One that is too long for the level before it means
// that the item was away, and such items tend to return near that level.
#pragma once

#include <algorithm>

#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/detail/forecast/tuning.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

class ZeroRun {
 public:
  // `chance` is the one that the forecast gave to this zero. Lumpy demand has more zeros than a
  // forecast expects just after a sale, so their share so far counts too, by Laplace's rule.
  void extend(double level, double chance) {
    if (length_ == 0) {
      level_before_ = level;
      chance_of_each_ = std::clamp(chance, tuning::kSurprise, 1.0);
    }
    const double share = (zeros_ + length_ + 0.5) / (zeros_ + sales_ + length_ + 1);
    chance_ = std::max(chance_ * std::max(chance_of_each_, share), tuning::kAbsence);
    ++length_;
  }
  void end() {
    constexpr double kKept = 1 - 1 / tuning::kZerosMemory;
    zeros_ = (zeros_ > 1e-6 ? kKept * zeros_ : 0) + (chance_ > tuning::kAbsence ? length_ : 0);
    sales_ = kKept * sales_ + 1;
    chance_ = 1;
    length_ = 0;
  }
  void rescale(double ratio) { level_before_ = std::min(level_before_ * ratio, kLargestSale); }

  // The level to which an item that is away should return, or else 0.
  double level_on_return() const {
    return chance_ <= tuning::kAbsence ? tuning::kShareOnReturn * level_before_ : 0;
  }

  Json save() const {
    return Json::object({{"chance", chance_},
                         {"length", length_},
                         {"zeros", zeros_},
                         {"sales", sales_},
                         {"level_before", level_before_},
                         {"chance_of_each", chance_of_each_}});
  }
  void restore(const Field& saved) {
    chance_ = saved["chance"].number(0, 1);
    length_ = saved["length"].number(0, kMaxWhole);
    zeros_ = saved["zeros"].number(0, kLargestSaved);
    sales_ = saved["sales"].number(0, kMaxWhole);
    level_before_ = saved["level_before"].number(0, kLargestSaved);
    chance_of_each_ = saved["chance_of_each"].number(0, 1);
  }

 private:
  double chance_ = 1;  // of the whole run
  double length_ = 0;
  // Fading counts of the periods before the run, apart from absences.
  double zeros_ = 0;
  double sales_ = 0;
  double level_before_ = 0;
  double chance_of_each_ = 1;
};

}  // namespace nvcore::adaptive
