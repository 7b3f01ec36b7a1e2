// From features by name to a row of numbers, in which a category is its code.
#pragma once

#include "nvcore/detail/effects/layout.hpp"
#include "nvcore/features.hpp"
#include "nvcore/json.hpp"

namespace nvcore::effects {

class FeatureCodes {
 public:
  // Each feature's kind is that of its first known value. Periods may be null, but not all.
  explicit FeatureCodes(std::span<const Features* const> periods);
  explicit FeatureCodes(const Field& saved);

  std::size_t size() const { return entries_.size(); }
  std::vector<Feature> features() const;
  std::size_t codes(std::size_t feature) const { return entries_[feature].labels.size(); }

  // A category that is new gets the next code.
  void append(const Features& period, std::vector<double>& rows);

  Json save() const;

 private:
  struct Entry {
    std::string name;
    Feature::Kind kind;
    std::vector<std::string> labels{};
  };

  static double encode(Entry& entry, const FeatureValue& given);

  std::vector<Entry> entries_;  // by name
};

}  // namespace nvcore::effects
