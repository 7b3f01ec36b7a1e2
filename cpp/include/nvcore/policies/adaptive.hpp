// The default policy: no horizon, no upper bound, no tuning, and sales are all it needs to see.
//
// A Tracker follows level, season and spread. A SteadyTable takes over for as long as it predicts
// better, which it does when demand stays put. Probes keep an empty shelf from hiding a recovery.
// docs/adaptive.md has the method and the evidence for it, which is empirical.
#pragma once

#include <optional>

#include "nvcore/detail/forecast/steady_table.hpp"
#include "nvcore/detail/forecast/tracker.hpp"
#include "nvcore/detail/ordering/probes.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class Adaptive final : public PolicyBase<Adaptive> {
 public:
  static constexpr std::string_view kName = "Adaptive";
  static constexpr std::int64_t kMaxSeason = 10'000;

  struct Options {
    std::optional<std::int64_t> season{};  // periods in a cycle, such as 7 for days
    std::optional<double> initial{};       // the first level; by default one pack, or 1
    std::optional<double> lot = 1;         // levels are multiples of it; none for divisible goods
    Feedback feedback = Feedback::sales();
  };

  explicit Adaptive(const Costs& costs);
  Adaptive(const Costs& costs, Options options);

  const Options& options() const { return options_; }
  static Options read_options(const Field& config);
  Json config() const override;
  bool has_whole_levels() const override { return lot_ > 0 && lot_ == std::floor(lot_); }

  // Each describes the period `ahead` periods after the coming one, as if those were skipped.
  // Before anything has been seen, demand is taken to equal the first level.
  double quantile(double probability, std::int64_t ahead = 0) const;
  double expected_demand(std::int64_t ahead = 0) const;
  // The chance that demand is at least `stock`.
  double sell_out_probability(double stock, std::int64_t ahead = 0) const;
  // What order() would stock: the best level under the forecast, or one pack more to learn.
  double planned_level(std::int64_t ahead = 0) const;

 private:
  friend PolicyBase;
  using Outlook = adaptive::Tracker::Outlook;

  struct Plan {
    double level;
    double probe;  // stocked on top of the level
  };

  double choose() override;
  bool could_choose(double level) const override { return level == planned_level(); }
  void learn(const Observation& period) override;
  void pass_time() override;
  Json save() const override;
  void restore(const Field& state) override;

  Outlook look(std::int64_t ahead) const;
  bool trusts_table() const { return table_ && table_->is_trusted(ratio_); }
  adaptive::Forecast forecast(const Outlook& outlook) const;
  double demand_without_scale() const;
  Plan plan(const Outlook& outlook) const;
  double probe_size() const;
  adaptive::Sale read(const Observation& period);
  void update_forecasters(const adaptive::Sale& sale);

  Options options_;
  double ratio_;
  double lot_;  // 0 for divisible goods
  double first_level_;
  double highest_level_;
  std::size_t season_;

  double grain_;  // every demand so far was a multiple of it: the lot, else 1, else 0
  adaptive::Tracker tracker_;
  std::optional<adaptive::SteadyTable> table_;
  int wait_for_table_ = 0;  // observations until a refuted table is replaced
  adaptive::Probes probes_;
  Outlook coming_{};
};

}  // namespace nvcore
