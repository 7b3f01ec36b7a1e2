// A belief that demand follows one of a list of distributions.
//
// Besbes, Chaneton and Moallemi, "The Exploration-Exploitation Trade-off in the Newsvendor
// Problem", section 3.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "nvcore/bayes/candidate.hpp"
#include "nvcore/costs.hpp"

namespace nvcore {

// What a period showed of demand.
struct Evidence {
  enum Kind : std::uint8_t { exactly, at_least, above };

  static Evidence of(const Observation& period) {
    if (!period.censored) return {exactly, period.seen};
    return {period.exceeded && period.seen <= period.stock ? above : at_least, period.seen};
  }

  Kind kind;
  double quantity;
};

// Copies share their candidates.
class FinitePrior {
 public:
  static constexpr std::size_t kMaxCandidates = 10'000;

  // The candidates are all discrete or all continuous. The weights need not sum to 1.
  FinitePrior(std::vector<Candidate> candidates, std::vector<double> log_weights);
  static FinitePrior read(const Field& prior);
  Json json() const;

  const std::vector<Candidate>& candidates() const { return *candidates_; }
  // The largest is 0. Only a candidate that is ruled out has minus infinity.
  const std::vector<double>& log_weights() const { return log_weights_; }
  void set_log_weights(std::vector<double> log_weights);
  Units units() const { return units_; }

  // Throws if the evidence is impossible under every candidate that is left.
  void check(Evidence evidence) const;
  // The evidence must have passed check().
  void update(Evidence evidence);

 private:
  using Likelihood = double (Candidate::*)(double) const;
  Likelihood likelihood(Evidence evidence) const;
  bool is_possible(Likelihood log_likelihood, double quantity) const;
  void normalise();

  std::shared_ptr<const std::vector<Candidate>> candidates_;
  std::vector<double> log_weights_;
  Units units_ = Units::whole;
  std::vector<double> scratch_;
};

// What a policy has learned on top of a FinitePrior.
class FiniteBelief {
 public:
  FiniteBelief(const FinitePrior& prior, const Costs& costs);

  const FinitePrior& prior() const { return fixed_->prior; }
  const FinitePrior& posterior() const { return posterior_; }
  double myopic_level() const;

  void check(const Observation& period) const { posterior_.check(Evidence::of(period)); }
  void learn(const Observation& period) { posterior_.update(Evidence::of(period)); }
  Json save() const;
  void restore(const Field& state, std::int64_t periods);

 private:
  struct Fixed {
    FinitePrior prior;
    double tail;                      // the chance of demand above the best level
    std::vector<double> informed{};   // each candidate's own best level
    std::vector<double> fractions{};  // every value, if some are discrete but not whole
  };

  std::shared_ptr<const Fixed> fixed_;
  FinitePrior posterior_;
};

}  // namespace nvcore
