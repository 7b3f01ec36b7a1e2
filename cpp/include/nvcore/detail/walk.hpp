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
  std::unique_ptr<Replications> lanes(WalkRule rule, const Costs& costs, Feedback feedback,
                                      std::span<const Generator, kLanes> generators) const;

  double position;
  double top;
  double first_step;
  double updates = 0;
  Generator generator;
};

}  // namespace nvcore
