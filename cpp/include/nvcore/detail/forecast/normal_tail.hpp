// What a sell-out says about a standard normal Z: that it exceeded a bound.
#pragma once

#include <algorithm>
#include <array>

namespace nvcore::adaptive {

// Of a normal distribution: its mean absolute error over its standard deviation, sqrt(2 / pi).
inline constexpr double kSpreadPerDeviation = 0.7978845608028654;

class NormalTail {
 public:
  struct Moments {
    double mean;         // of Z, which is also the hazard at the bound
    double magnitude;    // the mean of |Z|
    double information;  // 1 less the variance: the worth of the bound, as a share of Z itself
  };

  // Interpolated in a table, since exp and erfc would cost a third of a period.
  static Moments beyond(double bound) {
    static const Table table = tabulate();
    const double near = std::min(std::max(bound, -kEnd), kEnd), place = (near + kEnd) * kPerUnit;
    const auto row = static_cast<int>(place);
    const Moments &low = table[row], &high = table[row + 1];
    const double part = place - row, further = std::max(bound, near) - near;
    return {low.mean + part * (high.mean - low.mean) + further,
            low.magnitude + part * (high.magnitude - low.magnitude) + further,
            low.information + part * (high.information - low.information)};
  }

 private:
  static constexpr double kEnd = 6;
  static constexpr double kPerUnit = 16;
  using Table = std::array<Moments, static_cast<std::size_t>(2 * kEnd * kPerUnit) + 2>;
  static Table tabulate();
};

}  // namespace nvcore::adaptive
