// The interface of the kernels behind Batch, which give each item a vector lane. Like kernels.hpp
// it holds plain data only.
#pragma once

#include "kernels/kernels.hpp"

namespace nvcore::kernels {

// Item i's value is values[i & wrap], so a setting that all items share takes no room in the
// cache. It is padded to a multiple of kLanes.
struct Setting {
  const double* values;
  std::size_t wrap;
};

// One period, with an entry per item. A null `lost` was left out, and a null `active` is all 1.
struct Sales {
  std::size_t size;
  const double* sales;
  const double* lost;
  const double* stock;
  const double* active;
  bool lost_is_flag = false;
};

// The state of StochasticGradient or UpAndDown items, padded to a multiple of kLanes.
struct Walks {
  double* position;
  double* updates;
  LaneGenerators* generators;
  Setting top, first_step, holding, stockout, visible;
};

inline constexpr std::uint32_t kNotSeen = 1 << 30;

struct BatchKernels {
  // Whether the period passes the checks that Policy::prepare makes of every kind of policy.
  bool (*is_valid)(const Sales&, Setting whole, Setting visible);
  bool (*are_quantities)(std::size_t size, const double* values, const double* active,
                         Setting whole);
  // The demand that each whole-unit item sees, up to its cap. It is kNotSeen if that is less,
  // or if the item is not active. `seen` is padded to a multiple of kLanes.
  void (*capped_seen)(const Sales&, Setting visible, Setting cap, std::uint32_t* seen);
  // The level `held`, or a new draw for an active item that holds NaN.
  void (*draw_rounded)(const Walks&, std::size_t size, const double* active, const double* held,
                       double* level);
  void (*learn_rounded)(const Walks&, const Sales&);
  void (*learn_continuous)(const Walks&, const Sales&);
  void (*learn_up_and_down)(const Walks&, const Sales&);
};

namespace batch {

extern const BatchKernels portable;
extern const BatchKernels avx2;
extern const BatchKernels avx512;

// Those for the same instruction set as kernels::active().
const BatchKernels& active();

}  // namespace batch
}  // namespace nvcore::kernels
