// Orders the critical quantile of everything seen so far.
//
// Besbes and Muharremoglu, "On Implications of Demand Censoring in the Newsvendor Problem",
// Algorithm 1. With censored feedback it takes what it sees for demand, and spirals down.
#pragma once

#include "nvcore/detail/order_range.hpp"
#include "nvcore/detail/quantile/histogram.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

class EmpiricalQuantile final : public PolicyBase<EmpiricalQuantile> {
 public:
  static constexpr std::string_view kName = "EmpiricalQuantile";

  struct Options {
    double initial = 0;  // the level until something has been seen
    std::optional<double> max_order{};
    Feedback feedback = Feedback::demand();
  };

  EmpiricalQuantile(const Costs& costs, Options options)
      : PolicyBase(costs, options.feedback, Units::whole),
        share_(costs.quantile_threshold()),
        cap_(check_order_range(options.initial, options.max_order, Units::whole)),
        quantile_(static_cast<std::int64_t>(options.initial)),
        options_(options) {}

  const Options& options() const { return options_; }
  static Options read_options(const Field& config) {
    return {config["initial"].number(), config["max_order"].optional_number(),
            config["feedback"].feedback()};
  }
  Json config() const override {
    return Json::object({{"initial", options_.initial},
                         {"max_order", options_.max_order},
                         {"feedback", feedback()}});
  }

 private:
  friend PolicyBase;

  double choose() override { return static_cast<double>(quantile_); }
  bool could_choose(double level) const override { return level == static_cast<double>(quantile_); }

  void check(const Observation& period) const override {
    // A flagged sell-out is let through as the least demand that it can mean.
    if (feedback() == Feedback::demand() && period.censored && !period.exceeded) [[unlikely]] {
      throw std::invalid_argument(
          "feedback=\"demand\" needs the demand of a period that sold out; KaplanMeier and "
          "Adaptive learn from sell-outs");
    }
  }

  void learn(const Observation& period) override {
    const auto value = static_cast<std::int64_t>(std::min(period.seen, cap_));
    counts_.add(value);
    under_ += value < quantile_;
    up_to_ += value <= quantile_;
    const double needed = share_ * static_cast<double>(counts_.total());
    if (static_cast<double>(up_to_) < needed || static_cast<double>(under_) >= needed) [[unlikely]]
      move_quantile(needed);
  }

  // Each period needs `share_` more observations at or below the quantile, and may add one below.
  std::int64_t steady_periods() const {
    const double needed = share_ * static_cast<double>(counts_.total());
    const double before_rising = (static_cast<double>(up_to_) - needed) / share_;
    const double before_falling = (needed - static_cast<double>(under_)) / (1 - share_);
    // One less, for rounding.
    const double periods = std::min({before_rising, before_falling, kMaxWhole}) - 1;
    return static_cast<std::int64_t>(std::max(periods, 0.0));
  }
  void learn_steadily(std::span<const double> seen) {
    under_ += counts_.add(seen, cap_, quantile_);
    up_to_ = under_ + counts_.count(quantile_);
  }

  // One observation moves it by one counted value at most.
  [[gnu::noinline]] void move_quantile(double needed) {
    while (static_cast<double>(up_to_) < needed) {
      quantile_ = counts_.above(quantile_);
      under_ = up_to_;
      up_to_ += counts_.count(quantile_);
    }
    while (static_cast<double>(under_) >= needed) {
      quantile_ = counts_.below(quantile_);
      up_to_ = under_;
      under_ -= counts_.count(quantile_);
    }
  }

  Json save() const override { return Json::object({{"histogram", counts_.save()}}); }
  void restore(const Field& state) override {
    counts_ = Histogram::restore(state["histogram"], cap_);
    if (counts_.total() == 0) return;
    quantile_ = Histogram::kNoValue;
    move_quantile(share_ * static_cast<double>(counts_.total()));
  }

  double share_;
  double cap_;
  std::int64_t quantile_;
  std::int64_t under_ = 0;  // observations below the quantile
  std::int64_t up_to_ = 0;  // and at or below it
  Histogram counts_;
  Options options_;
};

}  // namespace nvcore
