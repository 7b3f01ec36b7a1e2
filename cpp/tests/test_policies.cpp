#include <cctype>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "nvcore/saved_state.hpp"
#include "testing.hpp"

using namespace nvcore;
using namespace nvcore::testing;

TEST(every_policy_header_has_a_sample_and_is_in_the_umbrella_header) {
  std::set<std::string> sampled;
  for (const auto& policy : sample_policies()) {
    std::string file;
    for (const char letter : policy->name()) {
      if (std::isupper(letter) && !file.empty()) file += '_';
      file += static_cast<char>(std::tolower(letter));
    }
    sampled.insert(file + ".hpp");
  }
  std::ostringstream umbrella;
  umbrella << std::ifstream(NVCORE_HEADERS "/nvcore.hpp").rdbuf();
  for (const auto& header : std::filesystem::directory_iterator(NVCORE_HEADERS "/policies")) {
    const std::string file = header.path().filename().string();
    trying(file);
    CHECK(sampled.erase(file) == 1);
    CHECK(umbrella.str().find("nvcore/policies/" + file) != std::string::npos);
  }
  CHECK(sampled.empty());
}

TEST(run_equals_stepping_and_a_reset_starts_again) {
  const auto demand = sample_demand(150);
  for (const auto& policy : sample_policies()) {
    trying(policy->to_json());
    const auto built = make_policy(policy->name(), policy->costs(), policy->config());
    const auto stock = policy->run(demand);
    CHECK(step(*built, demand) == stock);
    CHECK(built->to_json() == policy->to_json());
    policy->reset();
    CHECK(policy->run(demand) == stock);
  }
}

TEST(hidden_demand_changes_no_order) {
  for (const auto& policy : sample_policies()) {
    trying(policy->to_json());
    auto demand = sample_demand(100);
    const auto stock = policy->clone()->run(demand);
    for (std::size_t t = 0; t < demand.size(); ++t) {
      if (demand[t] >= stock[t] + policy->feedback().visible()) demand[t] += 40;
    }
    CHECK(policy->run(demand) == stock);
  }
}

TEST(extreme_demand_gives_valid_orders) {
  std::vector<double> demand(90);
  demand[30] = demand[61] = demand[62] = kMaxWhole;
  demand[45] = 1;
  for (const auto& policy : sample_policies()) {
    trying(policy->to_json());
    for (const Leftovers leftovers : {Leftovers::perish, Leftovers::carry, Leftovers::backlog}) {
      for (const double stock : policy->run(demand, leftovers)) {
        CHECK(is_quantity(stock, policy->units()));
      }
    }
    policy->fit({.sales = demand});
    policy->skip();
    CHECK(is_quantity(policy->order(), policy->units()));
    CHECK(from_json(policy->to_json())->order() == policy->order());
  }
}

TEST(a_refused_call_names_its_argument_and_changes_nothing) {
  const std::vector<double> bad{3, kNone}, one{9};
  for (const auto& policy : sample_policies()) {
    policy->run(sample_demand(20));
    const std::string before = policy->to_json();
    trying(before);
    CHECK(refusal([&] { policy->order(-1); }).starts_with("on_hand"));
    CHECK(refusal([&] { policy->observe(1); }).starts_with("stock"));
    CHECK(refusal([&] { policy->observe(6, 0, 5); }).starts_with("sales"));
    CHECK(refusal([&] { policy->observe(4, 1, 5); }).starts_with("lost"));
    CHECK(refusal([&] { policy->observe(kInfinity, 0, 5); }).starts_with("sales"));
    CHECK(refusal([&] { policy->run(bad); }).starts_with("demand[1]"));
    CHECK(refusal([&] { policy->fit({.sales = bad}); }).starts_with("sales[1]"));
    CHECK(refusal([&] { policy->fit({bad, one}); }).starts_with("the length of stock"));
    CHECK(policy->to_json() == before);
  }
}
