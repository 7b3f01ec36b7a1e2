#include "nvcore/detail/forecast/normal_tail.hpp"

#include <cmath>

namespace nvcore::adaptive {

NormalTail::Table NormalTail::tabulate() {
  Table table;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const double z = static_cast<double>(row) / kPerUnit - kEnd;
    const double chance = std::erfc(z / std::sqrt(2.0)) / 2;
    const double mean = kSpreadPerDeviation / 2 * std::exp(-z * z / 2) / chance;
    table[row] = {mean, z >= 0 ? mean : kSpreadPerDeviation / chance - mean, mean * (mean - z)};
  }
  return table;
}

}  // namespace nvcore::adaptive
