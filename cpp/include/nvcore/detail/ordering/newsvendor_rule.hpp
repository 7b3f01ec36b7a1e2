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
  void record(const Forecast& forecast, const Observation& period) {
    decides_ = !std::isnan(period.level);
    const bool probed = decides_ && record_choice(forecast, period);
    // Demand has risen, so what earlier probes lost is no guide.
    if (forecast.is_searching()) probes_.forget_losses();
    probes_.record_period(forecast.position(), period, probed);
  }

  void prefetch(std::size_t position) const { probes_.prefetch(position); }

  Json save() const { return Json::object({{"probes", probes_.save()}, {"decides", decides_}}); }
  void restore(const Field& saved) {
    probes_.restore(saved["probes"]);
    decides_ = saved["decides"].flag();
  }

 private:
  struct Choice {
    double level;
    double probe;  // stocked on top of the level
  };
  Choice choose(const Forecast& forecast, std::size_t ahead) const;
  // Returns whether the choice held a probe.
  bool record_choice(const Forecast& forecast, const Observation& period);
  // What the steady table calls for, which seldom changes.
  struct SteadyChoice {
    std::uint64_t revision = 0;
    double level = 0;
    bool explores = false;
  };
  SteadyChoice steady_choice(const Forecast& forecast, std::size_t ahead) const;
  bool probe_is_due(const Forecast& forecast, std::size_t ahead) const {
    // Finding that an item has returned is worth all the packs that it will then sell.
    const double returning = tuning::kReturnWorth * forecast.level_on_return();
    const double worth = returning > 0 ? std::max(1.0, returning / probe_size(forecast)) : 1;
    return probes_.is_due(forecast.position(ahead), worth);
  }

  Options options_;
  Probes probes_;
  bool decides_ = true;  // it chose the last stock, so that a pack more would be its own trial
  SteadyChoice last_steady_choice_;
};

}  // namespace nvcore::adaptive
