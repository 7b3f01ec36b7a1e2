// A weighted linear regression for each item, whose coefficients are a shared part, plus a part
// for each of its groups, plus its own. The data decide how far each part is shrunk to zero.
#pragma once

#include "forecast/effects/variety.hpp"
#include "nvcore/detail/effects/layout.hpp"

namespace nvcore::effects {

// What is asked of a term's coefficient.
struct Prior {
  double threshold;  // its shared part stays at zero until the squared t statistic passes this
  double widest;     // the largest prior standard deviation, or NaN if the term has no natural unit
};

// What the sample has taught, as of one refit.
struct SharedFit {
  std::vector<std::vector<double>> parts;  // by grouping, and then by group and term
  // The prior variances of parts, by term: for each grouping, and lastly for the items.
  std::vector<std::vector<double>> variances;
  double kept = 1;  // the share of its past that an item keeps at this refit
};

// A `bundle` is a position among the model's bundles, of which the sample's come first.
template <class Real>
class Regression {
 public:
  using Sample = std::span<const Bundle<Real>>;

  // The first of the layout's groupings must hold all items in one group.
  Regression(std::vector<Prior> priors, const Layout& layout, std::size_t bundles);

  std::size_t terms() const { return terms_; }
  const Real* coefficients(std::size_t bundle) const {
    return coefficients_.data() + bundle * terms_;
  }
  Sums<Real> sums(std::size_t bundle) { return {&sums_[bundle * stride_], terms_}; }

  // Items in one group err together, so they say less than their weights claim: by a factor of
  // `design_effects`, which has an entry per grouping.
  const SharedFit& refit_shared(const Layout& layout, Sample sample,
                                std::span<const double> design_effects, double kept);
  // Threads may refit different bundles, while the shared parts move on.
  void refit_own(const Layout& layout, std::size_t bundle, const Bundle<Real>& members,
                 const SharedFit& shared);

  void visit(const StateVisitor& visitor)
    requires(kLanesOf<Real> == 1);

 private:
  void refit_top(Sample sample, double design_effect);
  void refit_groups(const Layout& layout, Sample sample, std::size_t grouping,
                    double design_effect);
  void refit_own_variances(const Layout& layout, Sample sample);
  template <class Number>
  void update_variances(std::size_t level, const Variety<Number>& variety);

  std::vector<Prior> priors_;
  std::size_t terms_;
  std::size_t stride_;  // of one bundle's sums
  SharedFit shared_;
  std::vector<double> largest_variances_;
  std::vector<Real> sums_, own_parts_, coefficients_;  // by bundle
};

}  // namespace nvcore::effects
