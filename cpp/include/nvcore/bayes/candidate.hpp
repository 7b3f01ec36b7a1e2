// One distribution that demand may follow, as tables of log-likelihoods.
#pragma once

#include <optional>
#include <vector>

#include "nvcore/detail/bayes/log_curve.hpp"

namespace nvcore {

// It is read from a JSON object with these members:
//   discrete            whether every value has a probability of its own
//   low, high           the ends of its support; `high` may be "inf"
//   values, log_masses  rising values whose log-probabilities are listed
//   density, survival   null if the list is complete. Otherwise LogCurves of the density (if
//                       discrete, of the probability of an unlisted whole number) and of P(D >= x),
//                       against log(x - low) - log(high - x), without that term if `high` is "inf"
class Candidate {
 public:
  explicit Candidate(const Field& table);
  Json json() const;

  bool is_discrete() const { return discrete_; }
  bool is_whole() const { return whole_; }
  const std::vector<double>& listed_values() const { return values_; }

  double log_mass(double x) const;
  double log_density(double x) const;
  double log_at_least(double x) const;
  double log_above(double x) const;
  // The least x with P(D > x) <= tail.
  double upper_quantile(double tail) const;

 private:
  struct Curves {
    LogCurve density;
    LogCurve survival;
  };

  double position(double x) const;
  double unlisted_tail(double x) const;
  // The first listed value that is not below x, and whether it is x, both to within rounding.
  std::size_t first_from(double x) const;
  bool is_at(std::size_t index, double x) const;

  bool discrete_;
  bool whole_;
  double low_;
  double high_;
  std::vector<double> values_;
  std::vector<double> log_masses_;
  std::vector<double> log_tails_;
  std::optional<Curves> curves_;
};

}  // namespace nvcore
