// As much of a test framework as the core needs.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "nvcore/policy.hpp"

namespace nvcore::testing {

bool add_test(std::string_view file, std::string_view name, void (*body)());
// Ends the test that is running.
[[noreturn]] void fail(std::string_view file, int line, std::string_view condition);
// Names what is being tried, for the report of a failure.
void trying(std::string what);

// The message of the std::invalid_argument that `call` throws, or "" if it returns.
std::string refusal(const std::function<void()>& call);

// New policies of every kind, under each feedback that they take.
std::vector<std::unique_ptr<Policy>> sample_policies(std::uint64_t seed = 1);
// Whole demand from 5 to 24.
std::vector<double> sample_demand(std::size_t periods, std::uint64_t seed = 0);
// Plays through order() and observe(), and returns the stock levels.
std::vector<double> step(Policy& policy, const std::vector<double>& demand);

}  // namespace nvcore::testing

#define TEST(name)                                                           \
  static void name();                                                        \
  static const bool name##_added = testing::add_test(__FILE__, #name, name); \
  static void name()

#define CHECK(...) ((__VA_ARGS__) ? void() : testing::fail(__FILE__, __LINE__, #__VA_ARGS__))
