// One period's evidence, in the form that the parts of Adaptive share.
#pragma once

#include <cmath>

namespace nvcore::adaptive {

// Sales are read within this range, so that their ratios and powers stay finite.
inline constexpr double kSmallestSale = 1e-100;
inline constexpr double kLargestSale = 1e100;
// The bound on every restored number that has no tighter one.
inline constexpr double kLargestSaved = 1e150;

// Demand that comes in multiples of a grain is modelled as a real quantity, rounded. A count of 3
// then stands for (2.5, 3.5], a sell-out at 3 for anything above 2.5, and 0 for up to 0.5.
struct Sale {
  double amount;  // demand, or a lower bound on it if `censored`
  bool censored;
  double grain;  // 0 for divisible demand

  double lower_edge() const { return amount - grain / 2; }
};

inline bool is_multiple(double quantity, double unit) {
  const double count = quantity / unit;
  return std::abs(count - std::rint(count)) <= 1e-12 * count;
}

// A `lot` of 0 leaves the quantity as it is.
inline double round_up(double quantity, double lot) {
  if (lot == 0) return quantity;
  return lot * (is_multiple(quantity, lot) ? std::rint(quantity / lot) : std::ceil(quantity / lot));
}

}  // namespace nvcore::adaptive
