// What is known about a period in advance, such as its price or a promotion.
#pragma once

#include <concepts>
#include <map>
#include <string>
#include <variant>

namespace nvcore {

// A number, of which NaN stands for the usual value; a flag; or a category, of which "" is none.
struct FeatureValue {
  template <class Number>
    requires std::integral<Number> || std::floating_point<Number>
  FeatureValue(Number number) : value(static_cast<double>(number)) {}
  FeatureValue(bool flag) : value(flag) {}
  FeatureValue(std::string category) : value(std::move(category)) {}
  FeatureValue(const char* category) : value(std::string(category)) {}

  std::variant<double, bool, std::string> value;
};

// One period's, by name: {{"price", 1.99}, {"promotion", true}, {"event", "fair"}}.
using Features = std::map<std::string, FeatureValue>;

}  // namespace nvcore
