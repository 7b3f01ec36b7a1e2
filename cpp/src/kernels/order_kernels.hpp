// The interface of the kernels behind the order rule, which give each path of demand a vector
// lane. Like kernels.hpp it holds plain data only.
#pragma once

#include "kernels/kernels.hpp"
#include "nvcore/detail/receive_and_sell.hpp"

namespace nvcore::kernels {

struct Moments {
  double mean;
  double variance;
};

// Path i's error is errors[ranks[i]] + drift[i], and its demand centre + spread * error, rounded to
// the grain and at least 0. The drift then gains `persistence` of the new error, less the mean one.
struct DemandDraw {
  std::size_t rows;  // of kLanes paths
  const std::uint16_t* ranks;
  const double* errors;
  double centre;
  double spread;
  double grain;
  double persistence;
};

struct PathPeriod {
  double due;  // from orders already placed
  // If a later order can arrive, the periods that it covers. It tops up to a level of
  // base + slope * (the stock when the order in question arrived).
  double covers;
  double base;
  double slope;
};

// Periods count from the coming one. The order arrives in `arrival` and the next in `next_arrival`.
struct OrderPaths {
  std::size_t rows;
  std::size_t arrival;
  std::size_t served_end;  // the first period that the order cannot serve, or `next_arrival`
  std::size_t next_arrival;
  std::size_t end;
  StockTerms terms;
  double lot;
  double min_order;
  double negligible;  // a quantity that is only a rounding error
  const PathPeriod* periods;
  const LaneValues* demand;  // `rows` for each period
  LaneValues* projected;     // for each row, the stock and the backlog just before `arrival`
  LaneValues* scratch;       // room for the stock twice
};

// Means over the paths, of sums over the periods that the order covers.
struct CoverOutcome {
  double short_at_close;
  double left;
  double expired;
  double short_periods;  // before `served_end`
};

// What a smaller and a larger order lead to.
struct OrderComparison {
  CoverOutcome smaller;
  CoverOutcome larger;

  // Of the larger order.
  double lost;
  double any_shortage;
  double short_periods;
  Moments need;  // what is short before `served_end`, less what is then left

  // What the extra units add after the cover.
  double later_expired;
  double later_left;    // above the level of a later delivery
  double later_cycles;  // in which some of them stand in for part of a delivery
};

struct OrderKernels {
  Moments (*draw)(const DemandDraw&, LaneValues* drift, LaneValues* demand);
  // Fills `projected`, from the stock by life and the backlog that the coming period opens with.
  void (*project)(const OrderPaths&, const double* stock, double backlog);
  OrderComparison (*compare)(const OrderPaths&, double smaller, double larger);
};

namespace ordering {

extern const OrderKernels portable;
extern const OrderKernels avx2;
extern const OrderKernels avx512;

// Those for the same instruction set as kernels::active().
const OrderKernels& active();

}  // namespace ordering
}  // namespace nvcore::kernels
