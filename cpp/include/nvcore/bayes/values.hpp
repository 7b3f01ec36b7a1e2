// Exact expected costs under a GammaWeibull prior, for every horizon up to a given one.
//
// Besbes, Chaneton and Moallemi, section 6.1. Time is quadratic in the horizon and memory linear.
#pragma once

#include <cstdint>
#include <vector>

#include "nvcore/bayes/gamma_weibull.hpp"
#include "nvcore/detail/parallel.hpp"

namespace nvcore {

inline constexpr std::int64_t kMaxValuesHorizon = 100'000;

// Entry i is for a horizon of i + 1 periods.
struct PolicyValues {
  std::vector<double> cost;
  std::vector<double> first_order;
};

struct BayesValues {
  PolicyValues observed;  // the best policy when lost sales are recorded
  PolicyValues myopic;
  PolicyValues optimal;
};

BayesValues bayes_values(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                         const Watcher& watcher = {});

// The values of BayesInflated, for horizons up to kMaxTableHorizon.
PolicyValues inflated_values(const GammaWeibull& prior, const Costs& costs, std::int64_t horizon,
                             double rho, const Watcher& watcher = {});

}  // namespace nvcore
