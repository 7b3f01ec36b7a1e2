// Building and writing JSON values.
#include "nvcore/json.hpp"

#include <cmath>

namespace nvcore {
namespace {

void write_text(const std::string& text, std::string& out) {
  out += '"';
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20 || code == 0x7f) {
      out += "\\u00";
      out += "0123456789abcdef"[code >> 4];
      out += "0123456789abcdef"[code & 15];
      continue;
    }
    if (letter == '"' || letter == '\\') out += '\\';
    out += letter;
  }
  out += '"';
}

void write(const Json& value, std::string& out) {
  if (const auto* number = value.as<double>()) {
    if (std::isfinite(*number)) {
      out += show(*number);
    } else {
      write_text(show(*number), out);
    }
  } else if (const auto* flag = value.as<bool>()) {
    out += *flag ? "true" : "false";
  } else if (const auto* text = value.as<std::string>()) {
    write_text(*text, out);
  } else if (const auto* items = value.as<Json::Array>()) {
    out += '[';
    for (const Json& item : *items) {
      if (&item != items->data()) out += ',';
      write(item, out);
    }
    out += ']';
  } else if (const auto* members = value.as<Json::Object>()) {
    out += '{';
    for (const auto& [key, member] : *members) {
      if (&key != &members->begin()->first) out += ',';
      write_text(key, out);
      out += ':';
      write(member, out);
    }
    out += '}';
  } else {
    out += "null";
  }
}

}  // namespace

Json::Json() = default;
Json::Json(const Json&) = default;
Json::Json(Json&&) noexcept = default;
Json::~Json() = default;
Json& Json::operator=(Json other) noexcept {
  value_ = std::move(other.value_);
  return *this;
}

Json::Json(bool flag) : value_(flag) {}
Json::Json(double number) : value_(number) {}
Json::Json(std::string text) : value_(std::move(text)) {}
Json::Json(const char* text) : value_(std::string(text)) {}
Json::Json(Array items) : value_(std::move(items)) {}
Json::Json(Object members) : value_(std::move(members)) {}
Json::Json(const std::vector<double>& numbers) : value_(Array(numbers.begin(), numbers.end())) {}

Json::Json(Feedback feedback) : value_(feedback.visible()) {
  if (feedback == Feedback::sales()) value_ = std::string("sales");
  if (feedback == Feedback::stockout()) value_ = std::string("stockout");
  if (feedback == Feedback::demand()) value_ = std::string("demand");
}

Json::Json(const Generator& generator) {
  Array words;
  for (const std::uint64_t word : generator.state()) words.push_back(seed(word));
  value_ = std::move(words);
}

Json::Json(const Costs& costs) {
  constexpr const char* kBases[] = {"stated", "prices", "service_level"};
  *this = object({{"holding", costs.holding()},
                  {"stockout", costs.stockout()},
                  {"waste", costs.waste()},
                  {"basis", kBases[static_cast<std::size_t>(costs.basis())]}});
}

Json Json::with(const std::string& key, Json member) const {
  Object members = std::get<Object>(value_);
  members[key] = std::move(member);
  return members;
}

Json Json::object(std::initializer_list<Object::value_type> members) { return Object(members); }

Json Json::seed(std::uint64_t value) { return std::to_string(value); }

std::string Json::dump() const {
  std::string out;
  write(*this, out);
  return out;
}

}  // namespace nvcore
