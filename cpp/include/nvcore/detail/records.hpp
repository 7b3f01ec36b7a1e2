// Periods as their owners record them: with rounded sales, or with a flag for lost sales.
#pragma once

#include <cmath>

#include "nvcore/feedback.hpp"

namespace nvcore {

// Whether `sales` is this stock as a till or a scale would record it: cut or rounded to some
// decimals, or to single precision. A stock of at most three decimals is taken to be recorded
// exactly, and so are whole sales.
bool is_rounded_stock(double sales, double stock);

// The same within 1% of the stock, since a larger gap is more likely to be stock left over.
inline bool is_rounded_sell_out(double sales, double stock) {
  const double gap = std::abs(stock - sales);
  return ((gap > 0) & (gap <= 0.01 * stock)) && is_rounded_stock(sales, stock);
}

inline double unrounded_sales(double sales, double stock, Units units) {
  return units == Units::real && is_rounded_sell_out(sales, stock) ? stock : sales;
}

// A period of which only the sales are known, and whether they sold out.
inline Observation without_stock(double sales, bool sold_out) {
  return {kNone, sales, sales, -1, sold_out, false};
}

// A sell-out whose lost sales were flagged, where `feedback` promised to count them. Demand is
// then known only to have been above the stock.
inline Observation flagged_sell_out(double level, double stock, Feedback feedback, Units units) {
  Observation period = censor(level, stock, stock, 1, Feedback::stockout(), units);
  // Policies choose periods by this, so it must not depend on whether they sold out.
  period.censoring_point = stock + feedback.visible();
  return period;
}

}  // namespace nvcore
