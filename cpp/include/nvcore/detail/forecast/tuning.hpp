// Every tuned constant of Adaptive. docs/adaptive.md says which data they were chosen on.
// A spread is a mean absolute error, and a typical sale is the mean of those above zero.
#pragma once

#include <array>

namespace nvcore::adaptive::tuning {

// The level. The last smoother also follows a damped trend.
inline constexpr std::array kGains{0.002, 0.015, 0.04, 0.1, 0.2, 0.4, 0.8, 0.2};
inline constexpr std::array kSmootherPrior{0.24, 0.19, 0.15, 0.13, 0.1, 0.08, 0.06, 0.05};
inline constexpr double kSmootherRate = 0.17;   // at which their weights learn
inline constexpr double kSmootherShare = 0.01;  // of the weight, back to the prior each period
inline constexpr double kSmootherRadius = 6;    // in spreads from the blend
inline constexpr double kTrendGain = 0.1;
inline constexpr double kTrendDamping = 0.98;

// The season: no pattern, a lasting one and a recent one.
inline constexpr std::array kPatternPrior{0.45, 0.45, 0.1};
inline constexpr std::array kPatternForgetting{0.02, 0.2};  // per cycle, for the last two
inline constexpr double kPatternRate = 0.2;
inline constexpr double kPatternShare = 0.003;
// Each factor starts from this much demand without a pattern, in spreads and in typical sales.
inline constexpr double kFlatSpreads = 0.6;
inline constexpr double kFlatSales = 0.006;

// The most that one period scales a weight by, in either blend.
inline constexpr double kLeastReweighting = 0.25;
inline constexpr double kMostReweighting = 2.5;

// The spread.
inline constexpr double kFirstSpread = 0.5;  // as a share of the first sale
inline constexpr double kSpreadMemory = 35;  // in observations
inline constexpr double kSaleMemory = 20;
inline constexpr double kSpreadOffset = 0.02;  // in typical sales, so that a mean of 0 has one
inline constexpr double kLeastSpread = 1e-4;   // in typical sales
inline constexpr double kLargeCount = 8;       // in grains: above it, effects scale the spread more
// Its widening with the horizon.
inline constexpr double kGainOfNoise = 0.17;  // a blend of gains up to this is no sign of drift
inline constexpr double kGrowthPerDrift = 2;
inline constexpr double kMostGrowth = 3;  // of the variance, as a multiple of one period's

// The shape of the errors.
inline constexpr double kShapePriorWeight = 110;  // in observations
inline constexpr double kLeastShapeGain = 0.003;
inline constexpr double kShapePullToPrior = 0.001;
inline constexpr double kLeastErrorWidth = 0.05;  // in spreads, to each side of an exact sale
// The prior for demand whose spread is this share of its mean, or more: its median and two scales.
inline constexpr double kFullSkew = 0.55;
inline constexpr double kSkewedMedian = -0.3;
inline constexpr double kSkewedBelow = 0.75;
inline constexpr double kSkewedAbove = 1.5;

// A sell-out is read from this many grains above its lower edge, or "demand equals the stock"
// would confirm itself when counts are small.
inline constexpr double kOptimism = 0.35;

// Outliers: how far one period may pull, in spreads.
inline constexpr double kMostAbove = 3;
inline constexpr double kMostBelow = 1.9;
inline constexpr double kMostError = 3.3;
inline constexpr double kLowSalesToDrop = 4;  // in a row, each beyond kMostBelow
inline constexpr double kMostDrop = 6;
inline constexpr double kMostSale = 4;  // in typical sales
// More than this many sales in a row, each under this share of the typical one, start afresh.
inline constexpr int kMostTinySales = 2;
inline constexpr double kTinySale = 0.02;

// The search. No period counts as rarer than kSurprise, so it takes three to reach kAlarm.
inline constexpr double kSurprise = 0.05;
inline constexpr double kAlarm = 0.001;
inline constexpr double kMeasuredStep = 0.15;      // as a share of the stock
inline constexpr double kMeasuredCountStep = 0.5;  // in Poisson standard deviations
inline constexpr double kStepGrowth = 3;
inline constexpr double kSearchGain = 0.1;  // towards a stock that does not follow the search
inline constexpr double kSpreadPerStep = 0.67;
inline constexpr double kPassedPeak = 2;  // a demand within this many spreads of the old level
inline constexpr double kLeastGuidingFactor = 0.25;
// However low the multiplier: a shop may open on a weekday on which all its items usually rest.
inline constexpr double kLeastDivisor = 1.0 / 16;

// A first level that the user gave is a guess at demand, good to this share of itself.
inline constexpr double kGuessError = 0.3;
inline constexpr double kLeastGuessWeight = 1;  // in observations
inline constexpr double kMostGuessWeight = 10;
inline constexpr double kGuessOutlier =
    4;  // in variances from the level, beyond which it is ignored
inline constexpr double kGuessLife = 100;  // in observations
inline constexpr double kSlowestShare =
    0.95;  // of the first weights: one who can guess expects steady demand

// The censored fit.
inline constexpr double kDemandsToFit = 10;
inline constexpr double kFitShare = 3;
inline constexpr double kLeastFitShare = 0.08;  // of the spread
inline constexpr double kFirstFitSpread = 0.1;  // as a share of the first sale
inline constexpr double kFitPriorWeight = 2;    // in observations
inline constexpr double kFitNarrowing = 1;      // the prior also falls as this power of the spread
inline constexpr double kMostBelowFit = 3;      // in standard deviations

// An item is taken to be away after a run of zeros with this chance.
inline constexpr double kAbsence = 0.001;
inline constexpr double kZerosMemory = 50;      // in periods with a sale
inline constexpr double kShareOnReturn = 0.7;   // of its level before
inline constexpr double kSpreadOnReturn = 0.5;  // as a share of that

// The steady table.
inline constexpr double kAgeForTable = 10;  // the tracker's, before a table is laid out
inline constexpr int kWaitForTable = 30;
inline constexpr double kTablePriorWeight = 10;  // in observations
inline constexpr double kUncountedShare = 0.2;   // of its sales may wait for their batch
inline constexpr double kOddsToTrust = 0.05;
inline constexpr double kOddsToRefute = 150;
inline constexpr double kMostEvidence = 20;    // from one period, so that no outlier decides
inline constexpr double kClearSeason = 2.5;    // a seasonal effect of this many spreads refutes it
inline constexpr double kSlightEffect = 0.05;  // it ignores a multiplier this close to 1

// Probes. One is due after a run of sell-outs whose chance at the best level has this logarithm.
inline constexpr double kProbeLogChance = -4;
inline constexpr double kProbeLossKept = 0.98;  // by each period that shows its demand
inline constexpr double kReturnWorth = 0.5;  // of each pack that an item would sell on its return

}  // namespace nvcore::adaptive::tuning
