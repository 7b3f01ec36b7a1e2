#include "nvcore/saved_state.hpp"

#include <cmath>
#include "state/migration.hpp"

namespace nvcore {
namespace {

constexpr const char* kFormat = "nvcore";

// 64-bit FNV-1a over the canonical text, so that reindenting or reordering keys is harmless.
Json checksum(const Json& content) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : content.dump()) {
    hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  }
  return Json::seed(hash);
}

Json checked_content(std::string_view text) {
  const Json document = Json::parse(text);
  const auto* members = document.as<Json::Object>();
  if (!members) throw std::invalid_argument("expected a JSON object");
  const Field saved(document, "");
  saved["format"].choice({kFormat});
  const std::int64_t version = saved["version"].whole(1);
  if (version > kStateVersion) {
    throw std::invalid_argument("it has version " + std::to_string(version) + ", newer than the " +
                                std::to_string(kStateVersion) +
                                " that this release reads: upgrade nvcore");
  }
  const std::uint64_t stated = saved["checksum"].seed();
  Json::Object rest = *members;
  rest.erase("checksum");
  Json content(std::move(rest));
  if (Field(checksum(content), "").seed() != stated) {
    throw std::invalid_argument("its checksum does not match: it was edited or damaged");
  }
  return migrated(std::move(content), version);
}

}  // namespace

std::string seal(Json::Object members) {
  members["format"] = kFormat;
  members["version"] = kStateVersion;
  members["checksum"] = checksum(members);
  return Json(std::move(members)).dump();
}

void unseal(std::string_view text, const std::function<void(const Field& saved)>& read) try {
  read(Field(checked_content(text), ""));
} catch (const std::invalid_argument& error) {
  throw std::invalid_argument(std::string("cannot restore this saved state: ") + error.what());
}

std::string saved_class_name(const Field& saved) {
  if (saved.has("inventory") && !saved.has("policy")) return std::string(Inventory::kName);
  return saved["policy"].text();
}

std::string saved_policy_name(std::string_view text) {
  std::string name;
  unseal(text, [&](const Field& saved) { name = saved_class_name(saved); });
  return name;
}

std::string Policy::to_json() const {
  Json held;
  if (has_ordered()) {
    held = Json::object({{"level", std::isnan(level_) ? Json() : Json(level_)}, {"stock", stock_}});
    // A lead time, an order day or a cap can keep the stock below the level.
    if (stock_ < level_) held = held.with("below_level", true);
  }
  return seal({{"policy", std::string(name())},
               {"costs", costs_},
               {"config", config()},
               {"periods", periods_},
               {"held", held},
               {"state", save()}});
}

std::unique_ptr<Policy> read_policy(const Field& saved) {
  std::unique_ptr<Policy> policy =
      make_policy(saved["policy"].text(), saved["costs"].costs(), saved["config"].json());
  policy->periods_ = saved["periods"].whole();
  policy->restore(saved["state"]);
  if (const Field held = saved["held"]; !held.is_null()) {
    const Units units = policy->units();
    policy->stock_ = check_quantity("held.stock", held["stock"].number(), units);
    if (held["level"].is_null()) return policy;
    policy->level_ = check_quantity("held.level", held["level"].number(), units);
    const bool below_level = held.has("below_level") && held["below_level"].flag();
    held.require(
        (policy->stock_ < policy->level_) == below_level && policy->could_choose(policy->level_),
        "a choice that the policy could have made");
  }
  return policy;
}

std::unique_ptr<Policy> from_json(std::string_view text) {
  std::unique_ptr<Policy> policy;
  unseal(text, [&](const Field& saved) { policy = read_policy(saved); });
  return policy;
}

}  // namespace nvcore
