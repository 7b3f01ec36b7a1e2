// When to stock a little extra only to see demand. An empty shelf, or one that is sure to sell
// out, would never show that demand has risen.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "nvcore/detail/forecast/tuning.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

class Probes {
 public:
  Probes(std::size_t season, double critical_ratio)
      : unseen_at_(season),
        reward_(critical_ratio / (1 - critical_ratio)),
        least_wait_(std::max(1.0, tuning::kProbeLogChance / std::log1p(-critical_ratio) - 1)) {}

  // The wait grows with what probes have lost, so n periods of no demand cost about sqrt(n).
  // `worth` scales the reward for finding demand.
  bool is_due(std::size_t position, double worth = 1) const {
    return (std::max(unseen_, unseen_at_[position]) - least_wait_) * reward_ * worth >= losses_;
  }

  double periods_unseen() const { return unseen_; }

  void record_probe(double share_sold) {
    losses_ = std::max(0.0, losses_ + (1 - share_sold) - reward_ * share_sold);
  }
  void forget_losses() { losses_ = 0; }

  void record_period(std::size_t position, const Observation& period, bool probed) {
    // A few sell-outs are to be expected, but there is no reason to sit out an empty shelf.
    const double least = period.level == 0 ? least_wait_ : 0;
    for (double* unseen : {&unseen_, &unseen_at_[position]}) {
      *unseen = period.censored ? std::max(*unseen + 1, least) : 0;
    }
    if (!period.censored && !probed)
      losses_ = losses_ > 0.01 ? tuning::kProbeLossKept * losses_ : 0;
  }

  void prefetch(std::size_t position) const { __builtin_prefetch(&unseen_at_[position]); }

  Json save() const {
    return Json::object({{"unseen", unseen_}, {"unseen_at", unseen_at_}, {"losses", losses_}});
  }
  void restore(const Field& saved) {
    unseen_ = saved["unseen"].number(0, kMaxWhole);
    unseen_at_ = saved["unseen_at"].numbers(unseen_at_.size(), 0, kMaxWhole);
    losses_ = saved["losses"].number(0, kMaxWhole);
  }

 private:
  double unseen_ = 0;              // periods in a row that hid their demand
  std::vector<double> unseen_at_;  // the same at each position in the season
  double losses_ = 0;              // in holding costs of one probe
  double reward_;
  double least_wait_;
};

}  // namespace nvcore::adaptive
