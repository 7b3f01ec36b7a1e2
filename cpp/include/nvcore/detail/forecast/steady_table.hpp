// The forecaster for demand that stays put: a Kaplan-Meier table that forgets nothing, with a
// running test of it against the tracker.
#pragma once

#include <array>
#include <vector>

#include "nvcore/detail/forecast/blend.hpp"
#include "nvcore/detail/forecast/distribution.hpp"
#include "nvcore/detail/forecast/sale.hpp"

namespace nvcore::adaptive {

class SteadyTable {
 public:
  // One more segment holds the tail beyond them.
  static constexpr std::size_t kBins = 63;

  // Lays out the bins where `prior` expects demand, and takes it as worth a few observations.
  // `focus` is the quantile that matters most.
  SteadyTable(const Distribution& prior, double focus);
  SteadyTable(const Field& saved, double grain, double focus);

  Distribution forecast() const;

  // It has predicted clearly better than the tracker, and its bins cover the focus.
  bool is_trusted() const { return odds_against_ < tuning::kOddsToTrust && covers_focus_; }
  // It has predicted so much worse that demand must have changed.
  bool is_refuted() const { return odds_against_ > tuning::kOddsToRefute; }

  // Stocking `level` never shows whether the next pack would sell. True while a confidence bound
  // on that chance leaves open that it would pay.
  bool next_pack_may_pay(double level, double lot) const;

  // The two forecasts are compared on three classes of demand: far below the focus, below it, and
  // reaching it. Finer classes would test what no order depends on.
  struct Class {
    double low;
    double high;
    double chance;  // under this table
  };
  Class class_of(const Sale& sale) const {
    if (sale.censored && sale.lower_edge() < classes_[2].low) {
      return {sale.lower_edge(), kInfinity, 1 - forecast().cdf(sale.lower_edge())};
    }
    const bool reached = sale.censored || sale.amount > classes_[2].low;
    return classes_[reached ? 2 : sale.amount > classes_[0].high];
  }

  // The chances are those that the two forecasts gave to the sale's class. Sales are counted a
  // batch at a time, and it returns whether forecast() has changed.
  bool learn(const Sale& sale, double own_chance, double trackers_chance) {
    const double evidence = between((trackers_chance + 1e-4) / (own_chance + 1e-4),
                                    1 / tuning::kMostEvidence, tuning::kMostEvidence);
    // The floor is the prior chance of a change, which falls the longer there has been none.
    odds_against_ = std::max(odds_against_ * evidence, 1 / ++age_);
    uncounted_[waiting_++] = sale.censored ? -sale.lower_edge() : sale.amount;
    if (waiting_ < kBatch && static_cast<double>(waiting_) < tuning::kUncountedShare * age_)
      return false;
    count();
    return true;
  }

  Json save() const;

 private:
  static constexpr std::size_t kBatch = 16;

  void count();
  void add_waiting();
  void refresh();

  double grain_;
  double focus_;
  // Bin i is (origin + i * width, origin + (i + 1) * width]. The first takes all below it too.
  double origin_;
  double width_;
  // On the heap, since only one period in a batch needs them.
  std::vector<double> at_risk_ = std::vector<double>(kBins);
  std::vector<double> ended_ = std::vector<double>(kBins);
  std::array<double, kBatch> uncounted_{};  // demands, and negated, the edges that sell-outs passed
  std::size_t waiting_ = 0;                 // how many there are
  double age_ = 0;
  double odds_against_ = 1;

  // These follow from the counts.
  std::array<double, kBins + 2> shares_;  // at each edge, and at the end of a tail beyond them
  std::array<Class, 3> classes_;
  bool covers_focus_;
};

}  // namespace nvcore::adaptive
