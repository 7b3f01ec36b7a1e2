// What the order rule needs to know of demand, be it known or forecast.
#pragma once

#include <cstddef>
#include <span>

namespace nvcore::ordering {

// Demand is centre + spread * error, rounded to the grain and at least 0.
struct PeriodDemand {
  std::span<const double> errors;  // equally likely, and ascending
  double centre = 0;
  double spread = 1;
};

class ComingDemand {
 public:
  virtual ~ComingDemand() = default;

  // The period `ahead` periods after the coming one, as if the level stayed put until then.
  // `errors` are the midpoints of `count` equal shares, and stay valid until the next call.
  virtual PeriodDemand period(std::size_t ahead, std::size_t count) = 0;
  // Demand comes in multiples of it, unless it is 0.
  virtual double grain() const { return 0; }
  // The share of a period's error that stays in the level of all later ones.
  virtual double persistence() const { return 0; }
};

}  // namespace nvcore::ordering
