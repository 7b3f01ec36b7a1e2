// A weighted linear regression for each item, whose coefficients are a shared part, plus a part
// for each of its groups, plus its own. The data decide how far each part is shrunk to zero.
#pragma once

#include "nvcore/detail/effects/layout.hpp"

namespace nvcore::effects {

// What is asked of a term's coefficient.
struct Prior {
  double threshold;  // its shared part stays at zero until the squared t statistic passes this
  double widest;     // the largest prior standard deviation, or NaN if the term has no natural unit
};

class Regression {
 public:
  // The first of the layout's groupings must hold all items in one group.
  Regression(std::vector<Prior> priors, const Layout& layout);

  std::size_t terms() const { return terms_; }
  const double* coefficients(std::size_t item) const { return &coefficients_[item * terms_]; }

  // Weights are the inverse of the response's variance.
  void add(std::size_t item, const double* x, double weight, double weighted_response) {
    double* row = &sums_[item * stride_];
    for (std::size_t j = 0; j < terms_; row += ++j + 1) {
      const double weighted = weight * x[j];
      if (x[j] == 0) continue;
      for (std::size_t k = 0; k <= j; ++k) row[k] += weighted * x[k];
      row[j + 1] += weighted_response * x[j];
    }
    *row += weight;
  }

  // Items in one group err together, so they say less than their weights claim: by a factor of
  // `design_effects`, which has an entry per grouping.
  void refit_shared(const Layout& layout, std::span<const double> design_effects);
  // Then multiplies the weight of the item's past by `kept`. Threads may refit different items.
  void refit_item(const Layout& layout, std::size_t item, double kept);

  void visit(const StateVisitor& visitor);

 private:
  class Spread;

  void refit_top(const Layout& layout, double design_effect);
  void refit_groups(const Layout& layout, std::size_t grouping, double design_effect);
  void refit_own_variances(const Layout& layout);
  void add_groups(const Layout& layout, std::size_t item, std::size_t but, double* total) const;
  void update_variances(std::size_t level, const Spread& spread);

  std::vector<Prior> priors_;
  std::size_t terms_;
  // For each term, its products with the terms up to it and with the response. Then the weight.
  std::size_t stride_;
  std::vector<double> sums_;
  // The parts, and their prior variances by term, for each grouping and lastly for the items.
  std::vector<std::vector<double>> parts_;
  std::vector<std::vector<double>> variances_;
  std::vector<double> largest_variances_;
  std::vector<double> coefficients_;
};

}  // namespace nvcore::effects
