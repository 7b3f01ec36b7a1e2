// The forecaster for demand that stays put: a Kaplan-Meier table that forgets nothing, with a
// running test of it against the tracker.
#pragma once

#include <array>

#include "nvcore/detail/forecast/distribution.hpp"
#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

class SteadyTable {
 public:
  // One more segment holds the tail beyond them.
  static constexpr std::size_t kBins = 8 * Distribution::kStride - 1;

  // Lays out the bins where `prior` expects demand, and takes it as worth a few observations.
  SteadyTable(const Distribution& prior, double mean, double spread, double grain,
              double critical_ratio);
  explicit SteadyTable(const Field& saved);

  Distribution forecast() const;

  // It has predicted clearly better than the tracker, and its bins cover the critical quantile.
  bool is_trusted(double critical_ratio) const;
  // It has predicted so much worse that demand must have changed.
  bool is_refuted() const;

  // Stocking `level` never shows whether the next pack would sell. True while a confidence bound
  // on that chance leaves open that it would pay.
  bool next_pack_may_pay(double level, double lot, double grain, double critical_ratio) const;

  // `alternative` is what the tracker predicted for this sale.
  void learn(const Sale& sale, const Distribution& alternative, double critical_ratio);

  Json save() const;

 private:
  void weigh(const Sale& sale, const Distribution& alternative, double critical_ratio);
  void count(const Sale& sale);
  void refresh();

  // Bin i is (origin + i * width, origin + (i + 1) * width]. The first takes all below it too.
  double origin_;
  double width_;
  std::array<double, kBins> at_risk_;
  std::array<double, kBins> ended_;
  double age_ = 0;
  double odds_against_ = 1;
  std::array<double, kBins + 2> shares_;  // at each edge, and at the end of a tail beyond them
};

}  // namespace nvcore::adaptive
