// The vector kernels' interface. It holds plain data only: the kernels are compiled once per
// instruction set, and an inline function shared with them could reach a machine that lacks it.
#pragma once

#include <cstddef>
#include <cstdint>

#include "nvcore/detail/replications.hpp"

namespace nvcore::kernels {

// Weights are rescaled when their total leaves this range, and never fall below the floor, which
// is negligible beside any such total and keeps slow subnormal numbers away.
inline constexpr double kLeastTotal = 0x1p-100;
inline constexpr double kMostTotal = 0x1p100;
inline constexpr double kWeightFloor = 0x1p-900;

struct WeightRule {
  double holding;
  double stockout;
  double cost_range;
  double eta;
  double gamma;
  double gamma_each;  // per level
  double alpha_each;
  std::size_t size;  // levels
};

// One policy. Each array has `rows` rows of kLanes; level i is in row i % rows, column i / rows.
struct WeightTable {
  std::size_t rows;
  const double* level;
  const double* at_or_above;  // the number of levels from this one up; 0 in the padding
  double* weight;
  double* loss;  // the sum of estimated costs, from which weights are rebuilt when alpha is 0
  double* tail;  // the chance of drawing this level or a higher one
};

struct alignas(64) LaneValues {
  double lane[kLanes];
};

struct alignas(64) LaneGenerators {
  std::uint64_t word[4][kLanes];
};

// kLanes replications. The arrays have an entry per level.
struct WeightLanes {
  const double* levels;
  LaneValues* weight;
  LaneValues* loss;
  LaneGenerators* generators;
  double visible;
  // Called for a lane whose total has left its range.
  void (*rescale)(void* owner, std::size_t lane);
  void* owner;
};

struct WalkLanes {
  LaneValues position;
  LaneGenerators generators;
  const double* steps;  // one per period of the block
  double top;
  double holding;
  double stockout;
  double visible;
  bool compares_with_stock;
};

// The tables below are padded to this length, at which they fit in a few registers.
inline constexpr std::size_t kShortTable = 32;

// A bucket's low bits hold its alias, and the bits above them, up to bit 62, the chance that it
// keeps its own index.
struct AliasTable {
  const std::uint64_t* buckets;
  std::uint64_t mask;  // one less than the number of buckets, a power of two
  double first;        // the demand that index 0 stands for
};

// Expected cost above the optimum at first, first + 1, ...
struct CostTable {
  const double* cost;
  const double* slope_below;  // has one more entry, for beyond the last
  double first;
  double last_index;
  double optimum;
};

struct Quantities {
  double sold;
  double left_over;
  double shortage;
};

struct Kernels {
  // The kernels for a few nanoseconds of work between scalar code. AVX-512 lowers the clock of
  // some processors for the scalar code too, and so costs more there than it saves.
  const Kernels* for_short_work;

  void (*draw_whole)(const AliasTable&, LaneGenerators&, double* demand, std::size_t rows);
  double (*sum_excess_cost)(const CostTable&, const double* stock, std::size_t count);
  Quantities (*sum_quantities)(const double* stock, const double* demand, std::size_t count);

  // Both fill `tail` and return the total weight. `drawn` is the level whose draw weights the
  // estimate, or negative when the demand `seen` is known in full.
  double (*sum_tails)(const WeightTable&, const WeightRule&);
  double (*update_weights)(const WeightTable&, const WeightRule&, double total, double drawn,
                           double seen);
  double (*draw_level)(const WeightTable&, double uniform);

  void (*play_weights)(const WeightLanes&, const WeightRule&, const PeriodBlock&);
  void (*play_rounded_gradient)(WalkLanes&, const PeriodBlock&);
  void (*play_continuous_gradient)(WalkLanes&, const PeriodBlock&);
  void (*play_up_and_down)(WalkLanes&, const PeriodBlock&);
};

extern const Kernels portable;
extern const Kernels avx2;
extern const Kernels avx512;

const Kernels& active();

// For drawing and scoring periods: the for_short_work kernels while this thread's policy is slow.
const Kernels& for_periods();
void note_slow_policy(bool slow);

}  // namespace nvcore::kernels
