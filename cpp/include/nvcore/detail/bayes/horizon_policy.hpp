// What BayesOptimal and BayesInflated have in common: a GammaWeibull belief, and a table of the
// order for each period and number of uncensored observations.
#pragma once

#include "nvcore/detail/bayes/order_table.hpp"
#include "nvcore/policy_base.hpp"

namespace nvcore {

template <class Derived>
class HorizonPolicy : public PolicyBase<Derived> {
 public:
  const GammaWeibull& posterior() const { return belief_.posterior(); }

 protected:
  HorizonPolicy(const Costs& costs, Feedback feedback, const GammaWeibull& prior,
                SharedOrderTable orders)
      : PolicyBase<Derived>(costs, feedback, Units::real),
        belief_(prior, costs),
        orders_(std::move(orders)) {}

 private:
  friend PolicyBase<Derived>;

  double tabled_level() const { return orders_->level(belief_, this->periods()); }

  double choose() final { return tabled_level(); }
  bool could_choose(double level) const final { return is_same_level(level, tabled_level()); }
  void learn(const Observation& period) final { belief_.learn(period); }
  Json save() const final { return belief_.save(); }
  void restore(const Field& state) final { belief_.restore(state, this->periods()); }

  WeibullBelief belief_;
  SharedOrderTable orders_;
};

}  // namespace nvcore
