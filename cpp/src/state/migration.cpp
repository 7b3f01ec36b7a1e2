#include "state/migration.hpp"

#include "nvcore/saved_state.hpp"

namespace nvcore {
namespace {

// An object with members that an earlier version lacked. A field that is no object is refused.
Json with_defaults(const Field& field, std::initializer_list<Json::Object::value_type> defaults) {
  Json object = field.json();
  for (const auto& [key, value] : defaults) {
    if (!field.has(key)) object = object.with(key, value);
  }
  return object;
}

Json costs_from_version_1(const Field& costs) {
  return with_defaults(costs, {{"waste", 0}, {"basis", "stated"}});
}

Json warehouse_from_version_1(const Field& warehouse) {
  Json::Array retailers;
  for (const Field& retailer : warehouse["retailers"].items()) {
    retailers.push_back(costs_from_version_1(retailer));
  }
  return warehouse.json().with("retailers", retailers);
}

Json from_version_1(const Field& saved) {
  if (saved.has("warehouse")) {
    return saved.json().with("warehouse", warehouse_from_version_1(saved["warehouse"]));
  }
  const Json policy = saved.json().with("costs", costs_from_version_1(saved["costs"]));
  const std::string name = saved["policy"].text();
  if (name == "Adaptive") return policy.with("state", adaptive_from_version_1(saved["state"]));
  if (name == "StochasticGradient" || name == "UpAndDown") {
    return policy.with("config", with_defaults(saved["config"], {{"compare_with", "level"}}));
  }
  return policy;
}

}  // namespace

Json migrated(Json saved, std::int64_t version) {
  // Each takes its version to the next. A new version needs a new step.
  constexpr Json (*kSteps[])(const Field&) = {from_version_1};
  static_assert(std::size(kSteps) == kStateVersion - 1);
  for (; version < kStateVersion; ++version) saved = kSteps[version - 1](Field(saved, ""));
  return saved;
}

}  // namespace nvcore
