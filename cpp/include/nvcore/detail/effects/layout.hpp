// What a model of effects is told about its items, dates and features.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "nvcore/detail/checks.hpp"

namespace nvcore::effects {

inline constexpr std::size_t kMostFeatures = 50;
inline constexpr std::size_t kMostCategories = 1000;  // of one feature

// A division of the items, such as by store. Groups are numbered from 0.
struct Grouping {
  static constexpr std::int32_t kNoGroup = -1;
  std::vector<std::int32_t> group_of;
  std::size_t groups = 0;
};

struct Feature {
  // A category's values are codes from 0, which stands for a blank.
  enum class Kind : std::uint8_t { number, flag, price, category };
  Kind kind = Kind::number;
  bool acts_early = false;  // it may move demand in the period before, as a holiday does
};

// What a feature's name says about it.
bool names_a_price(std::string_view name);
bool names_a_holiday(std::string_view name);

struct Layout {
  std::size_t items = 1;
  std::size_t season = 1;
  double days_per_period = 0;  // 0 where periods have no dates
  std::vector<Feature> features{};
  std::vector<Grouping> groupings{};
  // The items from which everything shared is learned, in the order in which sums run over them.
  std::vector<std::size_t> sample{0};
};

// One feature's values for a run of periods: a view of a matrix, in which NaN is unknown.
struct Column {
  const double* values;
  std::int64_t first_period;
  std::int64_t periods;
  std::ptrdiff_t period_stride;
  std::ptrdiff_t item_stride;  // 0 if all items have the same values

  double at(std::size_t item, std::int64_t period) const {
    const std::int64_t row = period - first_period;
    if (row < 0 || row >= periods) return kNone;
    return values[row * period_stride + static_cast<std::ptrdiff_t>(item) * item_stride];
  }
};

// Is shown each part of a state with the least value that it may hold, to save or restore it.
using StateVisitor = std::function<void(std::string_view name, std::span<double>, double least)>;

}  // namespace nvcore::effects
