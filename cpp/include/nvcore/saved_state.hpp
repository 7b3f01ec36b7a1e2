// Policies by name: built from a configuration, or restored from Policy::to_json().
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "nvcore/policy.hpp"

namespace nvcore {

inline constexpr int kStateVersion = 2;

std::unique_ptr<Policy> make_policy(std::string_view name, const Costs& costs, const Json& config);

// Throws std::invalid_argument for text that is truncated, edited, inconsistent or too new.
std::unique_ptr<Policy> from_json(std::string_view text);

// The envelope of every saved state: `members` with the format's name, version and checksum.
std::string seal(Json::Object members);
// Checks an envelope and hands its members, in the current version, to `read`. Whatever either
// refuses is thrown as a plain std::invalid_argument that says that the state cannot be restored.
void unseal(std::string_view text, const std::function<void(const Field& saved)>& read);

// The policy that the members of an envelope describe.
std::unique_ptr<Policy> read_policy(const Field& saved);

// The name of the class that a saved state holds.
std::string saved_class_name(const Field& saved);
std::string saved_policy_name(std::string_view text);

}  // namespace nvcore
