// The level of demand that an item's groups suggest, for an item with no records.
#pragma once

#include "forecast/effects/model.hpp"
#include "nvcore/detail/forecast/forecast.hpp"

namespace nvcore::effects {

// The log of an item's level is taken to be a sum of one part for each of its groups.
class GroupLevels {
 public:
  explicit GroupLevels(const Model<Lanes>& model);

  // Returns false, and leaves the forecast alone, if no group of the item has sold anything.
  bool start(std::size_t item, adaptive::Forecast& forecast) const;

 private:
  const Layout* layout_;
  std::vector<std::vector<double>> parts_;  // by grouping and group; NaN where unknown
  double relative_spread_ = 0;
};

}  // namespace nvcore::effects
