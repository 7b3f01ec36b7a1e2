// One item's forecast: a distribution of demand for each coming period, learned from censored
// sales. It knows nothing of costs or orders.
//
// A Tracker follows level, season and spread. A SteadyTable takes over for as long as it predicts
// better, which it does when demand stays put. docs/adaptive.md has the method.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "nvcore/detail/forecast/steady_table.hpp"
#include "nvcore/detail/forecast/tracker.hpp"

namespace nvcore::adaptive {

// In every question, `ahead` counts the periods after the coming one.
class Forecast {
 public:
  struct Options {
    std::size_t season = 1;
    double grain = 1;        // demand is taken to come in multiples of it, until it does not
    double first_guess = 1;  // the demand until a period has been seen
    bool guess_is_informed = false;  // the user gave it, so it is also a prior for the level
    double focus = 0.5;  // the quantile on which the table is tested against the tracker
  };
  explicit Forecast(const Options& options);

  bool has_scale() const { return tracker_.has_scale(); }
  // Until something has sold, and on a closed day, demand is taken to equal guess().
  bool is_certain(std::size_t ahead = 0) const { return !has_scale() || multiplier(ahead) == 0; }
  double guess(std::size_t ahead = 0) const {
    return tracker_.age() == 0 ? options_.first_guess * multiplier(ahead) : 0;
  }
  // Not where is_certain(). The result is a view, valid until the forecast next changes.
  Distribution demand(std::size_t ahead = 0) const {
    return uses_table(ahead) ? table_->forecast()
                             : tracker_.forecast(predict(ahead)).in_grains_of(grain_);
  }
  // The same without the widening with `ahead`, for those who model it by persistence().
  Distribution one_step_demand(std::size_t ahead) const {
    if (uses_table(ahead)) return table_->forecast();
    return tracker_.forecast(tracker_.prediction(position(ahead), conditions(ahead, 0)))
        .in_grains_of(grain_);
  }
  // The tracker's mean and mean absolute error, which cost far less than demand()'s own.
  Prediction predict(std::size_t ahead = 0) const {
    return ahead == 0 ? coming_ : tracker_.prediction(position(ahead), conditions(ahead, ahead));
  }
  // The share of one period's error that stays in the level of all later ones. With a for it, the
  // errors i < j periods ahead have a covariance of a + i a^2, in one-period variances.
  double persistence() const {
    return uses_table() ? 0 : std::max(tracker_.gain(), 1 / (tracker_.age() + 1));
  }

  double grain() const { return grain_; }
  double age() const { return tracker_.age(); }
  double typical_sale() const { return tracker_.typical_sale(); }
  std::size_t position(std::size_t ahead = 0) const {
    return ahead == 0 ? position_ : (position_ + ahead) % options_.season;
  }
  bool uses_table(std::size_t ahead = 0) const {
    return table_ && table_->is_trusted() && is_slight(multiplier(ahead));
  }
  // Changes whenever the table's distribution does.
  std::uint64_t table_revision() const { return table_revision_; }
  // See ZeroRun.
  double level_on_return() const { return tracker_.zeros().level_on_return(); }
  // Demand has outrun the forecast, which rises for as long as a stock of its mean sells out.
  bool is_searching() const { return tracker_.is_searching(); }
  // See SteadyTable::next_pack_may_pay().
  bool next_pack_may_pay(double level, double lot) const {
    return table_ && table_->next_pack_may_pay(level, lot);
  }

  // What is known to scale demand in the coming period and those after it, such as a promotion.
  // It replaces the last call's, and later periods have 1. Level and season are learned net of it.
  void set_multipliers(std::span<const double> multipliers);
  double multiplier(std::size_t ahead = 0) const {
    return ahead < multipliers_.size() ? multipliers_[multipliers_.size() - 1 - ahead] : 1;
  }
  // Starts from a level and a mean absolute error that are known from elsewhere.
  void start_from(double level, double spread);
  // Scales the level, for when the meaning of a multiplier of 1 has changed.
  void rescale(double ratio);

  // Each ends the coming period. An empty shelf, or a multiplier of 0, teaches nothing.
  void learn(const Observation& period);
  void skip();

  void prefetch() const { tracker_.prefetch(position()); }

  Json save() const;
  void restore(const Field& saved, std::int64_t periods);

 private:
  friend class ForecastRound;

  // Every period: forecast_period.hpp.
  inline Sale read(const Observation& period);
  inline void examine(const Observation& period, Lesson& lesson);
  inline void renew_table();
  inline void advance();
  inline void pass_idly();
  inline void conclude(const Lesson& lesson);

  [[gnu::noinline]] void lay_out_table();
  static bool is_slight(double multiplier) {
    return std::abs(multiplier - 1) < tuning::kSlightEffect;
  }
  // `unseen` periods will have passed since the coming one, with nothing learned.
  Conditions<double> conditions(std::size_t ahead, std::size_t unseen) const {
    const double periods = idle_ + static_cast<double>(unseen);
    return {multiplier(ahead), periods > 0 && widens_ ? widening(periods) : 1, grain_};
  }
  double widening(double unseen) const;
  void predict_coming() { coming_ = tracker_.prediction(position_, conditions(0, 0)); }

  Options options_;
  double grain_;  // every demand so far was a multiple of it: the first grain, else 1, else 0
  Tracker tracker_;
  std::optional<SteadyTable> table_;
  int wait_for_table_ = 0;           // observations until a refuted table is replaced
  std::vector<double> multipliers_;  // the coming period's is last
  double idle_ = 0;                  // periods since one taught anything
  bool widens_ = true;               // false only for a version-1 state, until it next learns
  std::size_t position_ = 0;         // of the coming period in the season
  Prediction coming_{};
  std::uint64_t table_revision_ = 1;
};

}  // namespace nvcore::adaptive
