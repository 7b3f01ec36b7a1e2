// Censoring: what a policy may see of a period's demand.
#pragma once

#include <algorithm>
#include <cstdint>

#include "nvcore/detail/checks.hpp"
#include "nvcore/detail/period.hpp"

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
  // Customers who wait are all counted.
  Feedback with_backlog(bool backlog) const { return backlog ? demand() : *this; }
  bool operator==(const Feedback&) const = default;

 private:
  explicit Feedback(double visible) : visible_(visible) {}
  double visible_;
};

// One period, as a policy sees it. `Q` is as in period.hpp.
template <class Q>
struct BasicObservation {
  using Flag = decltype(Q{} < Q{});

  // The policy's own choice, or NaN for a period that it did not decide.
  Q level;
  // What was available. Infinite when sales are known to be demand.
  Q stock;
  // Demand itself, or if `censored` a lower bound: demand >= seen.
  Q seen;
  // Any demand below this would have been seen exactly. It does not depend on the demand, so a
  // policy may pick periods by it without bias. Negative when the stock went unrecorded.
  Q censoring_point;
  Flag censored;
  // Demand is known to have been strictly above the stock.
  Flag exceeded;
  // The lost sales on show, which a flag makes 0 or 1.
  Q lost{};
};
using Observation = BasicObservation<double>;

// Real stock is often rebuilt as on_hand + order, a rounding error away from the level.
inline constexpr double kStockRounding = 1e-15;

// The one place where demand is hidden, for one item or a vector of them.
template <class Q>
NVCORE_INLINE BasicObservation<Q> censor(Q level, const BasicPeriod<Q>& period, Q visible,
                                         Units units) {
  const Q stock = period.stock, point = stock + visible;
  if (units == Units::whole) {
    const Q seen = lesser(period.demand, point);
    return {level, stock, seen, point, seen >= point, seen > stock, seen - period.sales};
  }
  const Q sales = period.sales >= stock * (1 - kStockRounding) ? stock : period.sales;
  const Q lost = lesser(period.lost, visible), seen = sales + lost;
  // A flag on a real quantity says that demand was above the stock, not by a whole unit.
  const auto flag = visible == 1, any_lost = period.lost > 0;
  return {level,
          stock,
          flag ? sales : seen,
          flag ? stock : point,
          flag ? any_lost : seen >= point,
          flag ? any_lost : seen > stock,
          flag ? (any_lost ? visible : Q{}) : lost};
}

// A period as its owner reports it. `lost` may be more than the feedback shows.
template <class Q>
NVCORE_INLINE BasicPeriod<Q> reported_period(Q stock, Q sales, Q lost) {
  return {.demand = sales + lost, .stock = stock, .sales = sales, .lost = lost};
}

inline Observation censor(double level, double stock, double sales, double lost, Feedback feedback,
                          Units units) {
  return censor(level, reported_period(stock, sales, lost), feedback.visible(), units);
}

}  // namespace nvcore
