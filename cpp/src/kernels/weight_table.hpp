// Exponential weights for one policy, vectorised across its levels.
#pragma once

#include "weight_update.hpp"

namespace nvcore::kernels {
namespace {

constexpr std::size_t kParts = kLanes / kWidth;  // vectors in a row

// `tail` holds the sums within each column, and `columns` their totals.
NVCORE_INLINE double finish_tails(const WeightTable& table, const WeightRule& rule,
                                  const Vector (&columns)[kParts]) {
  const auto column = [&](std::size_t i) { return columns[i / kWidth][i % kWidth]; };
  // The weight in later columns, summed from the top as a tree for its shorter latency.
  const double top2 = column(7) + column(6), top4 = top2 + (column(5) + column(4));
  const double next2 = column(3) + column(2), top6 = top4 + next2;
  const double later[kLanes] = {top6 + column(1), top6, top4 + column(3), top4,
                                top2 + column(5), top2, column(7),        0};
  const double total = top4 + (next2 + (column(1) + column(0)));
  const double scale = (1 - rule.gamma) / total;
  const double even = rule.gamma / static_cast<double>(rule.size);
#pragma GCC unroll 4
  for (std::size_t part = 0; part < kParts; ++part) {
    Vector offset{};
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kWidth; ++i) offset[i] = later[part * kWidth + i];
    for (std::size_t at = part * kWidth; at < table.rows * kLanes; at += kLanes) {
      store(table.tail + at,
            (load(table.tail + at) + offset) * scale + load(table.at_or_above + at) * even);
    }
  }
  return total;
}

// Replaces each weight by new_weight(position), top row first, and rebuilds the tails.
template <class NewWeight>
NVCORE_INLINE double sweep(const WeightTable& table, const WeightRule& rule, NewWeight new_weight) {
  Vector columns[kParts] = {};
  for (std::size_t row = table.rows; row-- > 0;) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < kParts; ++part) {
      const std::size_t at = row * kLanes + part * kWidth;
      const Vector weight = new_weight(at);
      columns[part] += weight;
      store(table.weight + at, weight);
      store(table.tail + at, columns[part]);
    }
  }
  return finish_tails(table, rule, columns);
}

double sum_tails(const WeightTable& table, const WeightRule& rule) {
  return sweep(table, rule, [&](std::size_t at) { return load(table.weight + at); });
}

double update_weights(const WeightTable& shared_table, const WeightRule& shared_rule, double total,
                      double drawn, double seen) {
  // Copies, so that stores to the arrays cannot be thought to change them.
  const WeightTable table = shared_table;
  const WeightRule rule = shared_rule;
  const double share = rule.alpha / static_cast<double>(rule.size) * total;
  const auto updated = [&](std::size_t at, Vector loss) __attribute__((always_inline)) {
    if (rule.alpha == 0) store(table.loss + at, load(table.loss + at) + loss);
    const Vector weight = decayed(rule, load(table.weight + at), loss) + share;
    return load(table.at_or_above + at) > 0 ? max(weight, splat(kWeightFloor)) : Vector{};
  };
  if (drawn < 0) {
    return sweep(table, rule, [&](std::size_t at) __attribute__((always_inline)) {
      return updated(
          at, visible_cost(rule, load(table.level + at), splat(seen)) + rule.stockout * seen);
    });
  }
  return sweep(table, rule, [&](std::size_t at) __attribute__((always_inline)) {
    const Vector level = load(table.level + at);
    const Vector cost = visible_cost(rule, level, splat(seen)) + rule.cost_range;
    return updated(at, level <= drawn ? cost / load(table.tail + at) : Vector{});
  });
}

// The highest level whose tail is above `uniform`, and the lowest if rounding leaves none.
double draw_level(const WeightTable& table, double uniform) {
  Vector highest = splat(table.level[0]);
  for (std::size_t at = 0; at < table.rows * kLanes; at += kWidth) {
    highest = max(highest, load(table.tail + at) > uniform ? load(table.level + at) : Vector{});
  }
  return largest(highest);
}

}  // namespace
}  // namespace nvcore::kernels
