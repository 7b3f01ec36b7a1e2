#include "nvcore/detail/checks.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace nvcore {

std::string show(double value) {
  if (std::isnan(value)) return "nan";
  char text[32];
  // The shortest form of 100000 is 1e+05, which is no way to show a count.
  const bool whole = std::abs(value) <= kMaxWhole && value == std::floor(value);
  const auto end = whole ? std::to_chars(text, std::end(text), static_cast<std::int64_t>(value))
                         : std::to_chars(text, std::end(text), value);
  return {text, end.ptr};
}

void refuse(std::string_view name, std::string_view requirement, double value) {
  throw std::invalid_argument(std::string(name) + " must be " + std::string(requirement) +
                              ", got " + show(value));
}

void refuse_quantity(std::string_view name, double value) {
  if (!(value >= 0 && value <= kLargest)) refuse(name, "finite and not negative", value);
  refuse(name, value > kMaxWhole ? "at most 1e15" : "a whole number", value);
}

double check_positive(std::string_view name, double value) {
  if (!(value > 0 && value <= kLargest)) refuse(name, "positive and finite", value);
  return value;
}

void refuse_outside(std::string_view name, double value, double low, double high) {
  refuse(name, "between " + show(low) + " and " + show(high), value);
}

std::string entry_name(std::string_view name, std::size_t index) {
  return std::string(name) + "[" + std::to_string(index) + "]";
}

void check_quantities(std::string_view name, std::span<const double> values, Units units) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!is_quantity(values[i], units)) refuse_quantity(entry_name(name, i), values[i]);
  }
}

std::vector<double> sorted_levels(std::vector<double> levels, Units units) {
  if (levels.empty()) throw std::invalid_argument("levels must not be empty");
  if (levels.size() > kMaxLevels) {
    refuse("the number of levels", "at most " + show(kMaxLevels),
           static_cast<double>(levels.size()));
  }
  check_quantities("levels", levels, units);
  std::sort(levels.begin(), levels.end());
  if (const auto twin = std::adjacent_find(levels.begin(), levels.end()); twin != levels.end()) {
    throw std::invalid_argument("levels must be distinct, but " + show(*twin) + " is repeated");
  }
  return levels;
}

}  // namespace nvcore
