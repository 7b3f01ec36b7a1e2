// Reading JSON text. The core depends on the standard library alone, which has no parser.
#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "nvcore/json.hpp"

namespace nvcore {
namespace {

// Each reads the number that starts `text`, and returns its length, or 0 if there is none in range.
#ifdef __cpp_lib_to_chars
std::size_t read_number(std::string_view text, double& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() ? static_cast<std::size_t>(end - text.data()) : 0;
}
#else
// libc++ has no from_chars for doubles. strtod rounds the same, but its decimal point depends on
// the host's locale, so it is given 1.25e3 as 125e1.
std::size_t read_number(std::string_view text, double& number) {
  std::size_t at = 0;
  const auto take = [&](std::string_view letters) {
    const bool found = at < text.size() && letters.find(text[at]) != letters.npos;
    at += found;
    return found;
  };
  const auto take_digits = [&] {
    const std::size_t start = at;
    at = std::min(text.find_first_not_of("0123456789", at), text.size());
    return std::string(text.substr(start, at - start));
  };
  const bool negative = take("-");
  const std::string whole = take_digits(), fraction = take(".") ? take_digits() : "";
  if (whole.empty() && fraction.empty()) return 0;
  long long exponent = 0;
  if (take("eE")) {
    const bool down = !take("+") && take("-");
    const std::string digits = take_digits();
    if (digits.empty()) return 0;
    exponent = (down ? -1 : 1) * std::min(std::strtoll(digits.c_str(), nullptr, 10), 1LL << 40);
  }
  const std::string plain =
      whole + fraction + "e" + std::to_string(exponent - std::ssize(fraction));
  errno = 0;
  number = (negative ? -1 : 1) * std::strtod(plain.c_str(), nullptr);
  return number == 0 && errno == ERANGE ? 0 : at;
}
#endif

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Json document() {
    Json result = value(0);
    skip_space();
    if (at_ != text_.size()) fail("text after the end");
    return result;
  }

 private:
  static constexpr int kMaxDepth = 32;

  [[noreturn]] void fail(const std::string& problem) const {
    throw std::invalid_argument("not valid JSON: " + problem + " at byte " + std::to_string(at_));
  }

  void skip_space() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

  char next() {
    if (at_ == text_.size()) fail("the text is cut short");
    return text_[at_++];
  }

  bool take(std::string_view word) {
    skip_space();
    if (at_ == text_.size()) fail("the text is cut short");
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void expect(std::string_view word) {
    if (!take(word)) fail("expected " + std::string(word));
  }

  Json value(int depth) {
    if (depth > kMaxDepth) fail("nested too deeply");
    if (take("{")) return object(depth);
    if (take("[")) return array(depth);
    if (take("\"")) return string();
    if (take("true")) return true;
    if (take("false")) return false;
    if (take("null")) return {};
    return number();
  }

  Json object(int depth) {
    Json::Object members;
    if (take("}")) return members;
    do {
      expect("\"");
      std::string key = string();
      expect(":");
      if (!members.emplace(std::move(key), value(depth + 1)).second) fail("a repeated key");
    } while (take(","));
    expect("}");
    return members;
  }

  Json array(int depth) {
    Json::Array items;
    if (take("]")) return items;
    do {
      items.push_back(value(depth + 1));
    } while (take(","));
    expect("]");
    return items;
  }

  // Saved state is ASCII throughout, which also keeps error messages printable.
  std::string string() {
    std::string result;
    for (char letter = next(); letter != '"'; letter = next()) {
      if (letter == '\\') {
        letter = escaped();
      } else if (letter < ' ' || letter > '~') {
        fail("a character outside printable ASCII");
      }
      result += letter;
    }
    return result;
  }

  char escaped() {
    const char letter = next();
    if (const auto known = std::string_view("\"\\/bfnrt").find(letter); known < 8) {
      return "\"\\/\b\f\n\r\t"[known];
    }
    if (letter != 'u') fail("an unknown escape");
    const char digits[] = {next(), next(), next(), next()};
    unsigned code = 0;
    if (std::from_chars(digits, digits + 4, code, 16).ptr != digits + 4 || code > 0x7f) {
      fail("an escape outside ASCII");
    }
    return static_cast<char>(code);
  }

  double number() {
    double result = 0;
    const std::size_t length = read_number(text_.substr(at_), result);
    if (length == 0 || !std::isfinite(result)) fail("expected a value");
    at_ += length;
    return result;
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

Json Json::parse(std::string_view text) { return Parser(text).document(); }

}  // namespace nvcore
