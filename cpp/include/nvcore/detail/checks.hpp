// Argument checks. Each throws std::invalid_argument naming the argument and its value.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace nvcore {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kLargest = std::numeric_limits<double>::max();
inline constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

// Whole quantities and counts stay below this, so that sums of a few are exact in a double.
inline constexpr double kMaxWhole = 1e15;
inline constexpr std::size_t kMaxLevels = 1'000'000;

// A value of the wrong kind, such as text for a number. Python sees a TypeError.
class WrongType : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

enum class Units : std::uint8_t { whole, real };

// The shortest text that reads back as the same double.
std::string show(double value);

// Throws "<name> must be <requirement>, got <value>".
[[noreturn]] void refuse(std::string_view name, std::string_view requirement, double value);
[[noreturn]] void refuse_quantity(std::string_view name, double value);

inline bool is_quantity(double value, Units units) {
  if (units == Units::real) return value >= 0 && value <= kLargest;
  return value >= 0 && value <= kMaxWhole &&
         static_cast<double>(static_cast<std::int64_t>(value)) == value;
}

inline double check_quantity(std::string_view name, double value, Units units) {
  if (!is_quantity(value, units)) [[unlikely]]
    refuse_quantity(name, value);
  return value;
}

void check_quantities(std::string_view name, std::span<const double> values, Units units);
// Checks that `levels` are quantities, not empty and not repeated, and returns them in order.
std::vector<double> sorted_levels(std::vector<double> levels, Units units);
double check_positive(std::string_view name, double value);
[[noreturn]] void refuse_outside(std::string_view name, double value, double low, double high);
inline double check_between(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high)) [[unlikely]]
    refuse_outside(name, value, low, high);
  return value;
}

// "name[index]", for errors about one entry of an array.
std::string entry_name(std::string_view name, std::size_t index);

}  // namespace nvcore
