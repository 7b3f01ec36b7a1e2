// Features from Python, as _policies/features.py prepares them.
#pragma once

#include "common.hpp"
#include "nvcore/features.hpp"

namespace nvcore::bindings {

using FeatureRows = std::vector<std::map<std::string, std::variant<bool, double, std::string>>>;

inline std::vector<Features> to_features(const FeatureRows& rows) {
  std::vector<Features> features(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& entry : rows[i]) {
      std::visit([&](const auto& value) { features[i].emplace(entry.first, value); }, entry.second);
    }
  }
  return features;
}

}  // namespace nvcore::bindings
