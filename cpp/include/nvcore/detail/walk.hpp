// A position in [0, top] that moves by ever smaller steps: the state of StochasticGradient and of
// UpAndDown.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <span>

#include "nvcore/costs.hpp"
#include "nvcore/detail/replications.hpp"
#include "nvcore/json.hpp"

namespace nvcore {

enum class WalkRule : std::uint8_t { rounded, continuous, up_and_down };

// What demand is compared with when more than the level was carried over: the level, or the stock,
// as (46) and (47) of Katehakis, Yang and Zhou are printed.
enum class CompareWith : std::uint8_t { level, stock };

inline CompareWith read_compare_with(const Field& config) {
  if (!config.has("compare_with")) return CompareWith::level;  // a host's call of make_policy()
  return static_cast<CompareWith>(config["compare_with"].choice({"level", "stock"}));
}
inline const char* name_of(CompareWith choice) {
  return choice == CompareWith::stock ? "stock" : "level";
}
inline bool compares_with_stock(CompareWith choice, const Observation& period) {
  return choice == CompareWith::stock && period.stock > period.level;
}

struct Walk {
  Walk(const Costs& costs, double highest, double initial, std::optional<double> step,
       std::uint64_t seed)
      : position(initial),
        top(highest),
        first_step(check_positive("step", step.value_or(highest / costs.larger()))),
        generator(seed) {}

  double next_step() { return first_step / std::sqrt(++updates); }
  void move_by(double distance) { position = std::min(std::max(0.0, position + distance), top); }

  Json save() const;
  void restore(const Field& state);
  std::unique_ptr<Replications> lanes(WalkRule rule, CompareWith compare_with, const Costs& costs,
                                      Feedback feedback,
                                      std::span<const Generator, kLanes> generators) const;

  double position;
  double top;
  double first_step;
  double updates = 0;
  Generator generator;
};

}  // namespace nvcore
