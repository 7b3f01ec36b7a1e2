// One step of value iteration: a day's least expected costs, from the next day's.
#pragma once

#include "exact/value_iteration/transitions.hpp"

namespace nvcore::exact {

// A sweep may read this many entries past the last state's.
inline constexpr std::size_t kValuePadding = kLanes;

class Sweeper {
 public:
  Sweeper(const StateSpace& space, std::vector<Transitions> transitions, std::size_t threads,
          Watcher watcher);

  // Each fills `values`, with NaN for a state beyond the bounds. The first also sets `packs` to
  // each state's best order. The second keeps to those orders, where that is quicker.
  void improve(std::size_t day, const double* next, double* values, std::uint16_t* packs);
  void evaluate(std::size_t day, const double* next, double* values, std::uint16_t* packs);

 private:
  template <class Fill>
  void sweep_pipelines(std::size_t day, double orders, double* values, Fill fill);
  void sweep_at_once(std::size_t day, const double* next, double* values, std::uint16_t* packs);
  void share_out(std::size_t count, double work,
                 const std::function<void(std::size_t first, std::size_t end)>& run) const;

  const StateSpace& space_;
  std::vector<Transitions> transitions_;
  std::vector<std::vector<std::int32_t>> pipeline_packs_;  // for each day
  std::vector<double> shelf_values_;
  std::size_t threads_;
  Watcher watcher_;
};

}  // namespace nvcore::exact
