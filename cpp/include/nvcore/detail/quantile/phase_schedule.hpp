// How long the phases of ExploreExploit last, and how far it steps up to explore.
//
// Stage j exploits for about gamma_exploit * a^(z^(j-1)) periods, and each exploration in it
// lasts gamma_explore * z^(j-1).
#pragma once

#include <optional>

#include "nvcore/costs.hpp"
#include "nvcore/feedback.hpp"

namespace nvcore {

// Section 5 of Besbes and Muharremoglu (5.3 with two or more lost sales in view), or (9)-(11).
enum class Schedule : std::uint8_t { experiment, theorem };

struct PhaseOptions {
  Schedule schedule = Schedule::experiment;
  std::optional<double> a{};
  double z = 1.25;
  std::optional<double> gamma_exploit{};
  std::optional<double> gamma_explore{};
  // For the theorem: how far the demand's distribution function stays from the critical ratio.
  std::optional<double> separation{};
};

class PhaseSchedule {
 public:
  PhaseSchedule(const PhaseOptions& options, const Costs& costs, Feedback feedback,
                std::optional<double> max_order);

  // Lengths are rounded up, and saturate at kMaxWhole.
  double exploitation_length(double stage) const;
  double exploration_length(double stage) const;
  double step_up(double stage, double level, bool first_of_stage) const;

 private:
  bool theorem_;
  double a_;
  double z_;
  double gamma_exploit_;
  double gamma_explore_;
};

}  // namespace nvcore
