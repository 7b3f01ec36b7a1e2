// Runs every test, or those of the file named by the argument.
#include <iostream>

#include "testing.hpp"

namespace nvcore::testing {
namespace {

struct Test {
  std::string_view file, name;
  void (*body)();
};

std::vector<Test>& tests() {
  static std::vector<Test> all;
  return all;
}

std::string context;

}  // namespace

bool add_test(std::string_view file, std::string_view name, void (*body)()) {
  tests().push_back({file, name, body});
  return true;
}

void fail(std::string_view file, int line, std::string_view condition) {
  throw std::runtime_error(std::string(file) + ":" + std::to_string(line) + ": " +
                           std::string(condition));
}

void trying(std::string what) { context = std::move(what); }

std::string refusal(const std::function<void()>& call) try {
  call();
  return "";
} catch (const std::invalid_argument& error) {
  return error.what();
}

}  // namespace nvcore::testing

int main(int count, char** arguments) {
  using namespace nvcore::testing;
  int ran = 0, failed = 0;
  for (const Test& test : tests()) {
    if (count > 1 && !test.file.ends_with(arguments[1])) continue;
    ++ran;
    context.clear();
    try {
      test.body();
    } catch (const std::exception& error) {
      ++failed;
      std::cout << "FAILED " << test.name << "\n  " << error.what() << "\n  " << context << '\n';
    }
  }
  std::cout << ran - failed << " of " << ran << " tests passed\n";
  return ran == 0 || failed > 0;
}
