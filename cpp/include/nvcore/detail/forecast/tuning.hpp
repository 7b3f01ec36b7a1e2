// Every tuned constant of Adaptive. docs/adaptive.md says which data they were chosen on.
#pragma once

#include <array>

namespace nvcore::adaptive::tuning {

// The level. The last smoother also follows a damped trend.
inline constexpr std::array kGains{0.002, 0.015, 0.04, 0.1, 0.2, 0.4, 0.8, 0.2};
inline constexpr std::array kSmootherPrior{0.24, 0.19, 0.15, 0.13, 0.1, 0.08, 0.06, 0.05};
inline constexpr double kSmootherShare = 0.01;  // of the weight, back to the prior each period
inline constexpr double kTrendGain = 0.1;
inline constexpr double kTrendDamping = 0.98;
inline constexpr double kSmootherRadius = 6;  // in spreads from the blend

// The weights of a blend: their learning rate, and the most that one period scales them by.
inline constexpr double kBlendRate = 0.2;
inline constexpr double kLeastReweighting = 0.25;
inline constexpr double kMostReweighting = 2.5;

// The season: no pattern, a lasting one and a recent one.
inline constexpr std::array kPatternPrior{0.45, 0.45, 0.1};
inline constexpr std::array kPatternForgetting{0.02, 0.2};  // per cycle, for the last two
inline constexpr double kPatternShare = 0.003;
// Each factor starts from this much demand without a pattern, in spreads and in typical sales.
inline constexpr double kFlatSpreads = 0.6;
inline constexpr double kFlatSales = 0.006;

// The spread.
inline constexpr double kFirstSpread = 0.5;  // as a share of the first sale
inline constexpr double kAverageMemory = 20;
inline constexpr double kSpreadOffset = 0.02;  // in typical sales, so that a mean of 0 has one
inline constexpr double kLeastSpread = 1e-4;   // in typical sales
inline constexpr double kMostPerDifference = 2;

// The shape of the errors.
inline constexpr double kShapePriorWeight = 80;  // in observations
inline constexpr double kLeastShapeGain = 0.003;
inline constexpr double kShapePullToPrior = 0.001;
inline constexpr double kLeastErrorWidth = 0.05;  // in spreads, to each side of an exact sale

// Outliers: how far one period may pull, in spreads and in typical sales.
inline constexpr double kMostAbove = 3;
inline constexpr double kMostBelow = 2.5;
inline constexpr double kMostError = 4;
inline constexpr double kMostSale = 4;
// More than this many sales in a row, each under this share of the typical one, start afresh.
inline constexpr int kMostTinySales = 2;
inline constexpr double kTinySale = 0.02;

// Jumps. No period counts as rarer than kSurprise, so it takes at least three to reach kAlarm.
inline constexpr double kSurprise = 0.05;
inline constexpr double kAlarm = 0.001;
inline constexpr double kLeastJumpFactor = 0.25;  // a quiet day is a poor guide to the level

// The steady table.
inline constexpr double kAgeForTable = 10;  // the tracker's, before a table is laid out
// Strongly seasonal demand refutes every table within days, so replacing it at once wastes time.
inline constexpr int kWaitForTable = 30;
inline constexpr double kTablePriorWeight = 10;  // in observations
inline constexpr double kOddsToTrust = 0.05;
inline constexpr double kOddsToRefute = 150;
inline constexpr double kMostEvidence = 20;  // from one period, so that no outlier decides

// Probes. One is due after a run of sell-outs whose chance at the best level has this logarithm.
inline constexpr double kProbeLogChance = -4;
inline constexpr double kProbeLossKept = 0.98;  // by each period that shows its demand

}  // namespace nvcore::adaptive::tuning
