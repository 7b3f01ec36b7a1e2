// Exponential weights for one policy, vectorised across its levels.
#pragma once

#include <utility>

#include "kernels/weight_update.hpp"

namespace nvcore::kernels {
namespace {

struct Row {
  Vector part[kParts];
};

template <std::size_t kBy, std::size_t... kIndex>
NVCORE_INLINE Vector window(Vector low, Vector high, std::index_sequence<kIndex...>) {
  return __builtin_shufflevector(low, high, (kIndex + kBy)...);
}

// Column i takes the value of column i + kBy, or 0.
template <std::size_t kBy>
NVCORE_INLINE Row shifted(const Row& row) {
  const auto part = [&](std::size_t i) { return i < kParts ? row.part[i] : Vector{}; };
  Row result;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kParts; ++i) {
    result.part[i] = window<kBy % kWidth>(part(i + kBy / kWidth), part(i + kBy / kWidth + 1),
                                          std::make_index_sequence<kWidth>());
  }
  return result;
}

template <std::size_t kBy>
NVCORE_INLINE void add_shifted(Row& row) {
  const Row other = shifted<kBy>(row);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kParts; ++i) row.part[i] += other.part[i];
}

// `tail` holds the sums within each column, and `columns` their totals.
NVCORE_INLINE double finish_tails(const WeightTable& table, const WeightRule& rule, Row columns) {
  add_shifted<1>(columns);
  add_shifted<2>(columns);
  add_shifted<4>(columns);
  const Row later = shifted<1>(columns);
  const double total = columns.part[0][0];
  const Vector scale = splat((1 - rule.gamma) / total);
  for (std::size_t row = 0; row < table.rows; ++row) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < kParts; ++part) {
      const std::size_t at = row * kLanes + part * kWidth;
      store(table.tail + at, tail_chance(load(table.tail + at), later.part[part], scale,
                                         load(table.at_or_above + at) * rule.gamma_each));
    }
  }
  return total;
}

// Replaces each weight by new_weight(at, loss_at(at)), top row first, and rebuilds the tails.
template <class LossAt, class NewWeight>
NVCORE_INLINE double sweep(const WeightTable& table, const WeightRule& rule, LossAt loss_at,
                           NewWeight new_weight) {
  Row columns{}, losses;
#pragma GCC unroll 4
  for (std::size_t part = 0; part < kParts; ++part) {
    losses.part[part] = loss_at((table.rows - 1) * kLanes + part * kWidth);
  }
  for (std::size_t row = table.rows; row-- > 0;) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < kParts; ++part) {
      const std::size_t at = row * kLanes + part * kWidth;
      // The next row's division is started early, to overlap with this row's exponential.
      const Vector loss = losses.part[part];
      if (row > 0) losses.part[part] = loss_at(at - kLanes);
      const Vector weight = new_weight(at, loss);
      store(table.weight + at, weight);
      store(table.tail + at, columns.part[part] += weight);
    }
  }
  return finish_tails(table, rule, columns);
}

double sum_tails(const WeightTable& table, const WeightRule& rule) {
  return sweep(
      table, rule, [](std::size_t) { return Vector{}; },
      [&](std::size_t at, Vector) { return load(table.weight + at); });
}

template <bool kShares>
NVCORE_INLINE double update_as(const WeightTable table, const WeightRule rule, double total,
                               double drawn, double seen) {
  const double share = rule.alpha_each * total;
  const auto cost = [&](std::size_t at, double offset) NVCORE_INLINE_LAMBDA {
    const Vector level = load(table.level + at);
    return shifted_cost(rule.holding * level + offset, worth(rule, level),
                        splat(worth(rule, seen)));
  };
  const auto new_weight = [&](std::size_t at, Vector loss) NVCORE_INLINE_LAMBDA {
    Vector weight = decayed(rule, load(table.weight + at), loss);
    if (kShares) {
      weight += share;
    } else {
      store(table.loss + at, load(table.loss + at) + loss);
    }
    return load(table.at_or_above + at) > 0 ? max(weight, splat(kWeightFloor)) : Vector{};
  };
  const auto in_full = [&](std::size_t at)
                           NVCORE_INLINE_LAMBDA { return cost(at, rule.stockout * seen); };
  const auto estimated = [&](std::size_t at) NVCORE_INLINE_LAMBDA {
    const Vector estimate = cost(at, rule.cost_range) / load(table.tail + at);
    return load(table.level + at) <= drawn ? estimate : Vector{};
  };
  return drawn < 0 ? sweep(table, rule, in_full, new_weight)
                   : sweep(table, rule, estimated, new_weight);
}

double update_weights(const WeightTable& table, const WeightRule& rule, double total, double drawn,
                      double seen) {
  return rule.alpha_each > 0 ? update_as<true>(table, rule, total, drawn, seen)
                             : update_as<false>(table, rule, total, drawn, seen);
}

// The highest level whose tail is above `uniform`, and the lowest if rounding leaves none.
double draw_level(const WeightTable& table, double uniform) {
  Row highest;
  for (Vector& part : highest.part) part = splat(table.level[0]);
  for (std::size_t row = 0; row < table.rows; ++row) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kParts; ++i) {
      const std::size_t at = row * kLanes + i * kWidth;
      highest.part[i] = load(table.tail + at) > uniform ? load(table.level + at) : highest.part[i];
    }
  }
  for (std::size_t i = 1; i < kParts; ++i) highest.part[0] = max(highest.part[0], highest.part[i]);
  return largest(highest.part[0]);
}

}  // namespace
}  // namespace nvcore::kernels
