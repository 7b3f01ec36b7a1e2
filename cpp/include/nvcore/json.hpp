// The JSON values in which configuration and saved state travel, and a checked way to read them.
#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/detail/checks.hpp"
#include "nvcore/feedback.hpp"
#include "nvcore/random.hpp"

namespace nvcore {

class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::map<std::string, Json, std::less<>>;

  // Out of line: these are bulky, and every policy header would compile them again.
  Json();
  Json(const Json&);
  Json(Json&&) noexcept;
  Json& operator=(Json other) noexcept;
  ~Json();

  Json(bool flag);
  Json(double number);
  Json(std::string text);
  Json(const char* text);
  Json(Array items);
  Json(Object members);
  Json(const std::vector<double>& numbers);
  Json(Feedback feedback);
  Json(const Costs& costs);
  Json(const Generator& generator);
  template <std::integral T>
  Json(T number) : Json(static_cast<double>(number)) {}
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  static Json object(std::initializer_list<Object::value_type> members);
  // Seeds are written as text, because a JSON number holds only 53 bits for most readers.
  static Json seed(std::uint64_t value);
  static Json parse(std::string_view text);

  // A copy of an object, with this member added or replaced.
  Json with(const std::string& key, Json member) const;

  // Compact, with sorted keys and shortest numbers: equal values give equal text. Numbers that
  // JSON lacks become the strings "inf", "-inf" and "nan".
  std::string dump() const;

  // The value if it is a bool, double, std::string, Array or Object as asked, or else null.
  template <class T>
  const T* as() const {
    return std::get_if<T>(&value_);
  }
  bool is_null() const { return value_.index() == 0; }

 private:
  std::variant<std::monostate, bool, double, std::string, Array, Object> value_;
};

// A named view of a value. Each reader throws, by name, if the value is not what it asks for.
class Field {
 public:
  Field(const Json& value, std::string name) : value_(&value), name_(std::move(name)) {}

  const Json& json() const { return *value_; }
  const std::string& name() const { return name_; }
  bool is_null() const { return value_->is_null(); }

  Field operator[](std::string_view key) const;
  bool has(std::string_view key) const;
  std::vector<Field> items() const;

  bool flag() const;
  const std::string& text() const;
  // Any double, infinities and NaN included, for a constructor to check.
  double number() const;
  std::optional<double> optional_number() const;
  std::vector<double> numbers() const;
  double number(double low, double high) const;
  // Exactly `size` numbers, each within the bounds.
  std::vector<double> numbers(std::size_t size, double low, double high) const;
  std::int64_t whole(double low = 0, double high = kMaxWhole) const;
  // The position of this text among `names`.
  std::size_t choice(std::initializer_list<std::string_view> names) const;
  std::uint64_t seed() const;
  Feedback feedback() const;
  Costs costs() const;
  Generator generator() const;

  // Throws "<name> must be <requirement>, got <value>" unless the condition holds.
  void require(bool condition, std::string_view requirement) const;

 private:
  template <class T>
  const T& expect(std::string_view kind) const;
  std::string complaint(std::string_view requirement) const;

  const Json* value_;
  std::string name_;
};

}  // namespace nvcore
