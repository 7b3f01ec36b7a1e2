// Reading JSON text. The core depends on the standard library alone, which has no parser.
#include <charconv>
#include <cmath>

#include "nvcore/json.hpp"

namespace nvcore {
namespace {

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
    const auto [end, error] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), result);
    if (error != std::errc() || !std::isfinite(result)) fail("expected a value");
    at_ = static_cast<std::size_t>(end - text_.data());
    return result;
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

Json Json::parse(std::string_view text) { return Parser(text).document(); }

}  // namespace nvcore
