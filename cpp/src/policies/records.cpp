#include "nvcore/detail/records.hpp"
#include <cmath>

namespace nvcore {
namespace {

// Whether `value` is a whole number of 1 / `scale`, but for floating-point error.
bool is_multiple(double value, double scale) {
  const double steps = value * scale;
  return std::abs(steps - std::round(steps)) <= 1e-13 * steps;
}

}  // namespace

bool is_rounded_stock(double sales, double stock) {
  if (!is_quantity(stock, Units::real) || !is_quantity(sales, Units::real)) return false;
  if (is_multiple(sales, 1) || is_multiple(stock, 1)) return false;
  if (sales == static_cast<float>(stock)) return true;
  if (is_multiple(stock, 1e3)) return false;
  for (double scale = 10; scale <= 1e9; scale *= 10) {
    if (!is_multiple(sales, scale)) continue;
    const double last_digits = (stock - sales) * scale;
    return last_digits >= -0.5 && last_digits < 1;
  }
  return false;
}

}  // namespace nvcore
