// Saved state of an earlier version, rewritten as the current one before anything reads it.
#pragma once

#include "nvcore/json.hpp"

namespace nvcore {

// `saved` has passed its checksum, but its members may be anything.
Json migrated(Json saved, std::int64_t version);

// The `state` of an Adaptive, with the same forecasts.
Json adaptive_from_version_1(const Field& state);

}  // namespace nvcore
