// The constants of the model of effects. docs/features.md says what they were chosen on.
#pragma once

#include <array>
#include <cstddef>

namespace nvcore::effects::tuning {

// The regression. Thresholds are squared t statistics.
inline constexpr double kMainThreshold = 4;     // a feature's plain effect
inline constexpr double kDetailThreshold = 8;   // its curve, its neighbours in time, its weekdays
inline constexpr double kPatternThreshold = 3;  // a pattern of the calendar, or a recent shock
inline constexpr double kLargestEffect = 0.2;   // the widest prior, for a typical change in a term
inline constexpr double kWidestTrust = 0.2;     // the same for how much of a pattern recurs
inline constexpr double kMostExtrapolation =
    3;  // an effect is extended to this multiple of the range seen
inline constexpr double kLeastVariety = 0.15;  // between groups, as a share of the shared part
inline constexpr double kVarietyMargin = 1;    // standard errors taken off an estimated variety
inline constexpr double kMemoryInDays = 500;
inline constexpr double kLeastMemory = 100;  // periods
inline constexpr double kDaysBetweenRefits = 14;
inline constexpr double kLargestLogMultiplier = 3;

// An item's baseline.
inline constexpr std::array kLevelGains{0.01, 0.07, 0.25, 0.7};
inline constexpr std::array kLevelPrior{0.4, 0.28, 0.2, 0.12};
inline constexpr double kReferenceGain = 0.14;
inline constexpr double kUsualGain = 0.005;
inline constexpr double kOffsetDecay = 0.002;
inline constexpr double kOutlier = 3;        // standard deviations
inline constexpr double kLeastError = 0.03;  // relative, so that no one item outweighs the rest
inline constexpr double kLeastLevel = 0.05;  // as a share of the typical sale

// Patterns. Each size is the relative change in demand that such a pattern typically makes.
inline constexpr double kCalendarSize = 0.1;
inline constexpr double kWeekdaySize = 0.4;
inline constexpr double kCellPrior = 0.5;  // in periods
inline constexpr double kWeekdayPrior = 3;
inline constexpr double kWeekdayMemory = 50;
inline constexpr double kKeptPerYear = 0.85;
inline constexpr double kShockGain = 0.3;

}  // namespace nvcore::effects::tuning
