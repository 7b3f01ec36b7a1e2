// Prints each sample policy's seeded orders and saved state, for CI to compare between compilers.
#include <iostream>

#include "nvcore/policies/adaptive.hpp"
#include "nvcore/saved_state.hpp"
#include "testing.hpp"

int main() {
  using namespace nvcore;
  for (const auto& policy : testing::sample_policies()) {
    const Json orders(testing::step(*policy, testing::sample_demand(300)));
    // Restored first, so that the parser's rounding is compared too.
    std::cout << policy->name() << ' ' << orders.dump() << '\n'
              << from_json(policy->to_json())->to_json() << '\n';
  }
  Adaptive policy(Costs(1, 9), {.season = 7});
  const Inventory inventory({.lead_time = 2, .shelf_life = 4});
  std::cout << Json(policy.run(testing::sample_demand(100), inventory)).dump() << '\n';
}
