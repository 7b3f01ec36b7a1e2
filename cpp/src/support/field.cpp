// Checked reading of JSON values.
#include <charconv>
#include <cmath>

#include "nvcore/json.hpp"

namespace nvcore {

std::string Field::complaint(std::string_view requirement) const {
  constexpr std::size_t kLongest = 60;
  const auto* number = value_->as<double>();
  std::string found = number ? show(*number) : value_->dump();
  if (found.size() > kLongest) {
    std::size_t cut = kLongest;
    while ((found[cut] & 0xc0) == 0x80) --cut;  // not inside a UTF-8 character
    found = found.substr(0, cut) + "...";
  }
  return name_ + " must be " + std::string(requirement) + ", got " + found;
}

void Field::require(bool condition, std::string_view requirement) const {
  if (!condition) throw std::invalid_argument(complaint(requirement));
}

template <class T>
const T& Field::expect(std::string_view kind) const {
  if (const T* found = value_->as<T>()) return *found;
  throw WrongType(complaint(kind));
}

Field Field::operator[](std::string_view key) const {
  const auto& members = expect<Json::Object>("an object");
  std::string name = name_.empty() ? std::string(key) : name_ + "." + std::string(key);
  const auto found = members.find(key);
  if (found == members.end()) throw std::invalid_argument(name + " is missing");
  return {found->second, std::move(name)};
}

bool Field::has(std::string_view key) const {
  return expect<Json::Object>("an object").contains(key);
}

Costs Field::costs() const {
  const Field& saved = *this;
  return {saved["holding"].number(), saved["stockout"].number(), saved["waste"].number(),
          static_cast<CostBasis>(saved["basis"].choice({"stated", "prices", "service_level"}))};
}

std::vector<Field> Field::items() const {
  std::vector<Field> fields;
  for (const Json& item : expect<Json::Array>("a list")) {
    fields.emplace_back(item, entry_name(name_, fields.size()));
  }
  return fields;
}

bool Field::flag() const { return expect<bool>("true or false"); }

const std::string& Field::text() const { return expect<std::string>("text"); }

double Field::number() const {
  if (const auto* word = value_->as<std::string>()) {
    if (*word == "inf") return kInfinity;
    if (*word == "-inf") return -kInfinity;
    if (*word == "nan") return kNone;
  }
  return expect<double>("a number");
}

std::optional<double> Field::optional_number() const {
  return is_null() ? std::nullopt : std::optional(number());
}

double Field::number(double low, double high) const {
  return check_between(name_, number(), low, high);
}

std::vector<double> Field::numbers() const {
  std::vector<double> values;
  for (const Json& item : expect<Json::Array>("a list of numbers")) {
    const auto* plain = item.as<double>();
    values.push_back(plain ? *plain : Field(item, entry_name(name_, values.size())).number());
  }
  return values;
}

std::vector<double> Field::numbers(std::size_t size, double low, double high) const {
  std::vector<double> values = numbers();
  require(values.size() == size, "a list of " + std::to_string(size) + " numbers");
  for (std::size_t i = 0; i < size; ++i) {
    if (!(values[i] >= low && values[i] <= high)) {
      check_between(entry_name(name_, i), values[i], low, high);
    }
  }
  return values;
}

std::int64_t Field::whole(double low, double high) const {
  const double value = number(low, high);
  require(value == std::floor(value), "a whole number");
  return static_cast<std::int64_t>(value);
}

std::size_t Field::choice(std::initializer_list<std::string_view> names) const {
  const auto* word = value_->as<std::string>();
  std::string listed;
  for (const std::string_view& name : names) {
    if (word && *word == name) return static_cast<std::size_t>(&name - names.begin());
    listed += (listed.empty() ? "\"" : " or \"") + std::string(name) + "\"";
  }
  throw std::invalid_argument(complaint(listed));
}

std::uint64_t Field::seed() const {
  const std::string& digits = text();
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  require(error == std::errc() && end == digits.data() + digits.size(), "a 64-bit whole number");
  return value;
}

Feedback Field::feedback() const {
  constexpr std::string_view kChoices =
      "\"sales\", \"stockout\", \"demand\" or a whole number of lost sales";
  if (const auto* word = value_->as<std::string>()) {
    if (*word == "demand") return Feedback::demand();
    require(*word == "sales" || *word == "stockout", kChoices);
    return *word == "sales" ? Feedback::sales() : Feedback::stockout();
  }
  const double visible = expect<double>(kChoices);
  return visible == kInfinity ? Feedback::demand() : Feedback::first(visible);
}

Generator Field::generator() const {
  const std::vector<Field> words = items();
  require(words.size() == 4, "a list of 4 words");
  const Generator::State state{words[0].seed(), words[1].seed(), words[2].seed(), words[3].seed()};
  require(state != Generator::State{}, "a state that is not all zero");
  return Generator(state);
}

}  // namespace nvcore
