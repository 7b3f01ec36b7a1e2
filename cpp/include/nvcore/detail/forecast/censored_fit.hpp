// A normal distribution for the square root of demand, fitted to sales of which some sold out: a
// Tobit model, solved in the parameters of Olsen, "Note on the Uniqueness of the Maximum Likelihood
// Estimator for the Tobit Model", in which its likelihood is concave.
//
// A smoother reads each sell-out once, by what it believed then. This reads all of them afresh,
// which matters while the spread is still unknown.
#pragma once

#include "nvcore/detail/forecast/sale.hpp"
#include "nvcore/json.hpp"

namespace nvcore::adaptive {

class CensoredFit {
 public:
  // Of demand itself. The spread is a mean absolute error.
  struct Estimate {
    double mean;
    double spread;
  };

  // Only the spread of `prior` counts, and its mean gives that a scale.
  CensoredFit(const Estimate& prior, double grain);
  explicit CensoredFit(const Field& saved);

  double demands_seen() const { return exact_.count; }
  double sell_outs() const { return censored_.count; }

  // So many demands in a row have been below the stock that sold out that the level has changed.
  bool has_fallen() const;

  void add_sell_outs(double stock, double grain, double count);
  // The first sale that it learns from must be no sell-out.
  Estimate learn(const Sale& sale);
  void rescale(double ratio);

  Json save() const;

 private:
  struct Moments {
    double count = 0;
    double mean = 0;
    double squares = 0;  // about the mean
    void add(double root, double times);
  };
  struct Normal {
    double mean;
    double variance;
  };
  Normal most_likely() const;

  Moments exact_;
  Moments censored_;
  // Each demand seen replaces it by the estimate, so a guess that is tenfold off fades in days.
  double prior_variance_;
  double low_run_ = 0;  // demands in a row below the stock that sold out
};

}  // namespace nvcore::adaptive
