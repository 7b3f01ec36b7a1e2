// The distribution of forecast errors, in units of their typical size.
#pragma once

#include <array>
#include <cstdint>

#include "nvcore/detail/forecast/blend.hpp"
#include "nvcore/detail/forecast/distribution.hpp"

namespace nvcore::adaptive {

class ErrorShape {
 public:
  static constexpr std::size_t kKnots = 49;

  ErrorShape();

  Distribution around(double centre, double spread) const {
    return {kPlaces, shares_, centre, spread};
  }

  double cdf(double error) const {
    error = between(error, kPlaces.front(), kPlaces.back());
    std::size_t i = kSegmentAt[static_cast<int>((error - kPlaces.front()) * kCellsPerUnit)];
    i += error > kPlaces[i + 1];
    return shares_[i] + (shares_[i + 1] - shares_[i]) * ((error - kPlaces[i]) * kPerWidth[i]);
  }

  // An error fell between these two values of the distribution function. Mass moves there in
  // proportion to what is there already: the self-consistency step behind Kaplan-Meier, online.
  void learn(double low, double high, double mean, double spread) {
    // An error beyond the knots belongs to the outermost segment.
    low = std::min(low, shares_[kKnots - 2]);
    high = std::max(high, shares_[1]);
    if (high - low < 1e-13) return;
    const double gain =
        std::max(tuning::kLeastShapeGain, 1 / (++count_ + tuning::kShapePriorWeight));
    const double kept = 1 - gain, slope = gain / (high - low);
    for (std::size_t i = 0; i + 1 < kKnots; ++i) {
      shares_[i] = kept * shares_[i] + between((shares_[i] - low) * slope, 0, gain);
    }
    if (static_cast<std::int64_t>(count_) % kPullEvery == 0) pull_to_prior(mean, spread);
  }

  Json save() const;
  void restore(const Field& saved);

 private:
  using Table = std::array<double, kKnots>;
  static constexpr std::int64_t kPullEvery = 16;

  // Close together near zero and ever wider apart, from about -12 to 84.
  static constexpr Table kPlaces = [] {
    constexpr std::size_t kZero = 18;
    Table places{};
    for (std::size_t i = 1; kZero + i < places.size(); ++i) {
      places[kZero + i] = 1.17 * places[kZero + i - 1] + 0.13;
      if (i <= kZero) places[kZero - i] = -places[kZero + i];
    }
    return places;
  }();
  static constexpr Table kPerWidth = [] {
    Table inverses{};
    for (std::size_t i = 0; i + 1 < kKnots; ++i) inverses[i] = 1 / (kPlaces[i + 1] - kPlaces[i]);
    return inverses;
  }();
  // The segment at the start of each cell of an even grid, whose cells hold at most one knot.
  static constexpr double kCellsPerUnit = 8;
  static constexpr auto kSegmentAt = [] {
    std::array<std::uint8_t,
               static_cast<std::size_t>((kPlaces.back() - kPlaces.front()) * kCellsPerUnit) + 1>
        segments{};
    std::uint8_t i = 0;
    for (std::size_t cell = 0; cell < segments.size(); ++cell) {
      i += kPlaces.front() + static_cast<double>(cell) / kCellsPerUnit > kPlaces[i + 1];
      segments[cell] = i;
    }
    return segments;
  }();

  static Table student(double below, double above, double median);
  static const Table& symmetric();
  void pull_to_prior(double mean, double spread);

  Table shares_;
  double count_ = 0;
};

}  // namespace nvcore::adaptive
