// The options of ExpWeights and FixedShare, and the rates and bounds that follow from them.
#pragma once

#include <optional>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/json.hpp"

namespace nvcore {

// The learning rate of the paper's experiments (section 4), or of its Theorems 1 and 2.
enum class Tuning : std::uint8_t { experiment, theorem };

struct WeightOptions {
  std::vector<double> levels{};     // whole and distinct, in any order
  std::optional<double> horizon{};  // without one, the rates are retuned at each power of two
  Feedback feedback = Feedback::sales();
  Tuning tuning = Tuning::experiment;
  std::optional<double> eta{};    // learning rate
  std::optional<double> gamma{};  // share of draws that are uniform
  std::uint64_t seed = 0;

  static WeightOptions read(const Field& config);
  Json::Object save() const;
};

struct Sharing {
  double switches = 1;            // how often the best level is expected to change
  std::optional<double> alpha{};  // share of the weight spread evenly each period
};

struct WeightRates {
  double eta;
  double gamma;
  double alpha;
  double until;  // the number of updates at which they are retuned
};

class WeightTuning {
 public:
  WeightTuning(const Costs& costs, WeightOptions options, std::optional<Sharing> sharing);

  const Costs& costs() const { return costs_; }
  const WeightOptions& options() const { return options_; }
  const std::optional<Sharing>& sharing() const { return sharing_; }
  // The paper's beta: no period can cost more.
  double cost_range() const { return cost_range_; }
  double one_over_levels() const { return one_over_levels_; }

  WeightRates rates(double updates) const;
  // Theorem 1 or 2 at the horizon, and whether the rates are those that the theorem assumes.
  double regret_bound() const;
  bool bound_is_proved() const {
    return options_.tuning == Tuning::theorem && !options_.eta && !options_.gamma &&
           !(sharing_ && sharing_->alpha);
  }

 private:
  double variance_factor(double horizon) const;
  double complexity(double horizon) const;

  Costs costs_;
  WeightOptions options_;
  std::optional<Sharing> sharing_;
  double cost_range_;
  double one_over_levels_;
};

}  // namespace nvcore
