// Censoring: what a policy may see of a period's demand.
#pragma once

#include <algorithm>
#include <cstdint>

#include "nvcore/detail/checks.hpp"

namespace nvcore {

// How many lost sales are visible.
class Feedback {
 public:
  static Feedback sales() { return Feedback(0); }
  static Feedback stockout() { return Feedback(1); }
  static Feedback demand() { return Feedback(kInfinity); }
  static Feedback first(double lost_sales) {
    return Feedback(check_quantity("feedback", lost_sales, Units::whole));
  }

  double visible() const { return visible_; }
  bool operator==(const Feedback&) const = default;

 private:
  explicit Feedback(double visible) : visible_(visible) {}
  double visible_;
};

// What becomes of unsold stock. With `backlog` unmet demand waits too, and is seen in full.
enum class Leftovers : std::uint8_t { perish, carry, backlog };

// One period, as a policy sees it.
struct Observation {
  // The policy's own choice, or NaN for a period that it did not decide.
  double level;
  // What was available. Infinite when sales are known to be demand.
  double stock;
  // Demand itself, or if `censored` a lower bound: demand >= seen.
  double seen;
  // Any demand below this would have been seen exactly. It does not depend on the demand, so a
  // policy may pick periods by it without bias. Negative when the stock went unrecorded.
  double reach;
  bool censored;
  // Demand is known to have been strictly above the stock.
  bool exceeded;
};

// Real stock is often rebuilt as on_hand + order, a rounding error away from the level.
inline constexpr double kStockRounding = 1e-15;

// The one place where demand is hidden. `lost` may be more than the feedback shows.
inline Observation censor(double level, double stock, double sales, double lost, Feedback feedback,
                          Units units) {
  const double visible = feedback.visible();
  if (units == Units::real) {
    if (sales >= stock * (1 - kStockRounding)) sales = stock;
    // A flag on a real quantity says that demand was above the stock, not by a whole unit.
    if (visible == 1) return {level, stock, sales, stock, lost > 0, lost > 0};
  }
  const double reach = stock + visible;
  const double seen = sales + std::min(lost, visible);
  return {level, stock, seen, reach, seen >= reach, seen > stock};
}

}  // namespace nvcore
