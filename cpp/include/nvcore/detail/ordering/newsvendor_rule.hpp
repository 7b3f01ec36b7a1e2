// The order rule for stock that arrives at once and lasts one period: the critical quantile of the
// forecast in whole packs, or a little more where that is the only way to see demand.
#pragma once

#include "nvcore/detail/forecast/forecast.hpp"
#include "nvcore/detail/ordering/probes.hpp"

namespace nvcore::adaptive {

class NewsvendorRule {
 public:
  struct Options {
    double critical_ratio;
    double lot;  // 0 for divisible goods
    double first_level;
    std::size_t season;
    bool sees_next_pack;  // the feedback shows whether one more pack would have sold
  };
  explicit NewsvendorRule(const Options& options)
      : options_(options), probes_(options.season, options.critical_ratio) {}

  double level(const Forecast& forecast, std::size_t ahead) const {
    const auto [best, probe] = choose(forecast, ahead);
    return best + probe;
  }

  double level_without_probe(const Forecast& forecast, std::size_t ahead) const {
    return choose(forecast, ahead).level;
  }
  double probe_size(const Forecast& forecast) const;
  // How many periods in a row have hidden their demand.
  double periods_unseen() const { return probes_.periods_unseen(); }

  // Call it before the forecast learns from the same period.
  void record(const Forecast& forecast, const Observation& period);
  // Demand has risen, so what earlier probes lost is no guide.
  void forget_losses() { probes_.forget_losses(); }

  Json save() const { return probes_.save(); }
  void restore(const Field& saved) { probes_.restore(saved); }

 private:
  struct Choice {
    double level;
    double probe;  // stocked on top of the level
  };
  Choice choose(const Forecast& forecast, std::size_t ahead) const;

  Options options_;
  Probes probes_;
};

}  // namespace nvcore::adaptive
