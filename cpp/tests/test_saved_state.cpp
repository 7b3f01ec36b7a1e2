#include "nvcore/saved_state.hpp"
#include "nvcore/warehouse/exp_weights.hpp"
#include "testing.hpp"

using namespace nvcore;
using namespace nvcore::testing;

namespace {

bool is_refused(const std::string& text) {
  return refusal([&] { from_json(text); }).starts_with("cannot restore this saved state");
}

std::vector<std::unique_ptr<Policy>> experienced_policies() {
  auto policies = sample_policies();
  for (const auto& policy : policies) policy->run(sample_demand(25));
  return policies;
}

template <class Items>
auto& any_of(Items& items, Generator& generator) {
  return *std::next(items.begin(), static_cast<std::ptrdiff_t>(generator.next() % items.size()));
}

// Changes one value, most often a leaf.
Json edited(const Json& value, Generator& generator) {
  const bool deeper = generator.uniform() < 0.93;
  if (const auto* members = value.as<Json::Object>(); members && !members->empty() && deeper) {
    Json::Object copy = *members;
    Json& member = any_of(copy, generator).second;
    member = edited(member, generator);
    return copy;
  }
  if (const auto* items = value.as<Json::Array>(); items && !items->empty()) {
    Json::Array copy = *items;
    Json& item = any_of(copy, generator);
    if (deeper) {
      item = edited(item, generator);
    } else if (generator.uniform() < 0.5) {
      copy.push_back(Json(item));
    } else {
      copy.pop_back();
    }
    return copy;
  }
  static const Json::Array kOdd{Json(),         true, "x",   "nan",  "inf", Json::Array{},
                                Json::Object{}, 0,    1,     -1,     0.5,   1e6,
                                1e15,           1e19, 1e308, -1e308, 5e-324};
  return any_of(kOdd, generator);
}

// `text` with one value changed, and a checksum that matches.
std::string forged(const std::string& text, Generator& generator) {
  constexpr std::array kParts{"state", "state",   "state", "config",
                              "costs", "periods", "held",  "warehouse"};
  Json::Object members = *Json::parse(text).as<Json::Object>();
  members.erase("checksum");
  auto part = members.end();
  while (part == members.end()) part = members.find(any_of(kParts, generator));
  part->second = edited(part->second, generator);
  return seal(std::move(members));
}

}  // namespace

TEST(a_restored_policy_continues_with_the_same_orders) {
  const auto later = sample_demand(40, 1);
  for (const auto& policy : experienced_policies()) {
    for (const bool holding_a_level : {false, true}) {
      if (holding_a_level) policy->order(3);
      trying(policy->to_json());
      const auto twin = from_json(policy->to_json());
      CHECK(step(*twin, later) == step(*policy, later));
      CHECK(twin->to_json() == policy->to_json());
    }
  }
}

TEST(truncated_or_damaged_text_is_refused) {
  Generator generator(1);
  for (const auto& policy : experienced_policies()) {
    const std::string text = policy->to_json();
    for (int trial = 0; trial < 8; ++trial) {
      CHECK(is_refused(text.substr(0, generator.next() % text.size())));
      std::string damaged = text;
      any_of(damaged, generator) = static_cast<char>(generator.next());
      trying(damaged);
      // A last digit can change and leave the number as it was.
      CHECK(is_refused(damaged) || from_json(damaged)->to_json() == text);
    }
  }
  CHECK(is_refused(std::string(100'000, '[')));
}

TEST(an_edit_with_a_fresh_checksum_is_refused_or_gives_a_policy_that_works) {
  Generator generator(2);
  const auto later = sample_demand(12, 1);
  int refused = 0, accepted = 0;
  for (const auto& policy : experienced_policies()) {
    if (generator.uniform() < 0.3) policy->order();
    const std::string original = policy->to_json();
    for (int trial = 0; trial < 40; ++trial) {
      const std::string text = forged(original, generator);
      trying(text);
      std::unique_ptr<Policy> restored;
      if (!refusal([&] { restored = from_json(text); }).empty()) {
        ++refused;
        continue;
      }
      ++accepted;
      for (const double stock : step(*restored, later)) {
        CHECK(is_quantity(stock, restored->units()));
      }
    }
  }
  CHECK(refused > 100 && accepted > 100);
}

TEST(a_warehouse_policy_is_restored_or_refused_in_the_same_way) {
  const Warehouse chain({Retailer(Costs(1, 2), 3), Retailer(Costs(1, 4))}, 30, 0.2);
  WarehouseExpWeights policy(chain, {.levels = {0, 5, 10, 20}, .seed = 1});
  const auto demand = sample_demand(20);
  policy.run(demand);
  policy.order();
  const std::string original = policy.to_json();
  CHECK(WarehouseExpWeights::from_json(original).run(demand) == policy.run(demand));

  Generator generator(3);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const std::string text = forged(original, generator);
    trying(text);
    std::optional<WarehouseExpWeights> restored;
    if (!refusal([&] { restored = WarehouseExpWeights::from_json(text); }).empty()) {
      ++refused;
      continue;
    }
    for (const double stock : restored->run(sample_demand(5 * restored->warehouse().size()))) {
      CHECK(is_quantity(stock, Units::whole));
    }
  }
  CHECK(refused > 30 && refused < 290);
}
