#include "nvcore/detail/forecast/censored_fit.hpp"

#include <algorithm>
#include <cmath>

#include "nvcore/detail/forecast/normal_tail.hpp"
#include "nvcore/detail/forecast/tuning.hpp"

namespace nvcore::adaptive {
namespace {

using namespace tuning;

constexpr int kMostSteps = 20;
constexpr double kLeastVariance = kSmallestSale * 1e-20;

// A quarter of a grain more makes the roots of small counts nearly normal.
double root_of(double quantity, double grain) {
  return std::sqrt(std::max(0.0, quantity + grain / 4));
}

// Counts are expected to vary at least as Poisson ones, whose roots have a variance of a quarter.
double plausible(double variance, double grain) {
  return std::max({variance, grain / 4, kLeastVariance});
}

}  // namespace

CensoredFit::CensoredFit(const Estimate& prior, double grain) {
  const double deviation = prior.spread / kSpreadPerDeviation;
  prior_variance_ =
      plausible(deviation * deviation / (4 * prior.mean + grain + kSmallestSale), grain);
}

void CensoredFit::Moments::add(double root, double times) {
  if (times == 0) return;
  const double gap = root - mean;
  count += times;
  mean += gap * times / count;
  squares += std::max(0.0, times * gap * (root - mean));
}

void CensoredFit::add_sell_outs(double stock, double grain, double count) {
  censored_.add(root_of(stock - grain / 2, grain), count);
}

CensoredFit::Estimate CensoredFit::learn(const Sale& sale) {
  if (sale.censored) {
    add_sell_outs(sale.amount, sale.grain, 1);
  } else {
    // One day that is far below the rest must not pass for a wide spread.
    const double usual = demands_seen() > 0 ? exact_.mean : censored_.mean;
    exact_.add(std::max(root_of(sale.amount, sale.grain),
                        usual - kMostBelowFit * std::sqrt(prior_variance_)),
               1);
  }
  const bool is_low = !sale.censored && root_of(sale.amount, sale.grain) < censored_.mean;
  low_run_ = is_low ? low_run_ + 1 : 0;
  const auto [root, variance] = most_likely();
  if (!sale.censored) prior_variance_ = plausible(variance, sale.grain);
  return {std::max(0.0, root * root + variance - sale.grain / 4),
          kSpreadPerDeviation * std::sqrt(variance * (4 * root * root + 2 * variance))};
}

bool CensoredFit::has_fallen() const {
  const double share_seen = demands_seen() / (demands_seen() + sell_outs());
  double chance = 1;  // the run's first demand is no evidence, since some had to come
  for (double more = low_run_ - 1; more > 0; --more) chance *= share_seen;
  return chance < kAlarm;
}

void CensoredFit::rescale(double ratio) {
  for (Moments* moments : {&exact_, &censored_}) {
    moments->mean *= std::sqrt(ratio);
    moments->squares *= ratio;
  }
  prior_variance_ = plausible(prior_variance_ * ratio, 0);
}

CensoredFit::Normal CensoredFit::most_likely() const {
  const double n = exact_.count, m = censored_.count;
  // Roots are measured from the mean stock that sold out. Two points stand for all such stocks.
  const double origin = m > 0 ? censored_.mean : exact_.mean, gap = exact_.mean - origin;
  const double width = m > 0 ? std::sqrt(censored_.squares / m) : 0;
  const double sum = n * gap, freedom = n + kFitPriorWeight + kFitNarrowing;
  const double squares = exact_.squares + sum * gap + kFitPriorWeight * prior_variance_;

  // Newton's method, on 1 / deviation and on the origin in deviations from the mean.
  double precision =
             std::sqrt(freedom / (std::max(squares - sum * sum / (n + m), prior_variance_))),
         z = -sum / (n + m) * precision;
  for (int step = 0; m > 0 && step < kMostSteps; ++step) {
    const auto low = NormalTail::beyond(z - precision * width),
               high = NormalTail::beyond(z + precision * width);
    const double by_z = -precision * sum - n * z - m / 2 * (high.mean + low.mean);
    const double by_precision = freedom / precision - precision * squares - z * sum -
                                m / 2 * width * (high.mean - low.mean);
    const double slopes = m / 2 * (high.information + low.information);
    const double zz = n + slopes,
                 mixed = sum + m / 2 * width * (high.information - low.information);
    const double pp = freedom / (precision * precision) + squares + width * width * slopes;
    const double determinant = zz * pp - mixed * mixed;
    const double z_step = (pp * by_z - mixed * by_precision) / determinant;
    const double precision_step = (zz * by_precision - mixed * by_z) / determinant;
    z += z_step;
    precision = std::max(precision + precision_step, precision / 2);
    if (std::abs(z_step) + std::abs(precision_step) / precision < 0.05) break;
  }
  return {origin - z / precision, 1 / (precision * precision)};
}

Json CensoredFit::save() const {
  const auto save_moments = [](const Moments& moments) {
    return Json::object(
        {{"count", moments.count}, {"mean", moments.mean}, {"squares", moments.squares}});
  };
  return Json::object({{"exact", save_moments(exact_)},
                       {"censored", save_moments(censored_)},
                       {"low_run", low_run_},
                       {"prior_variance", prior_variance_}});
}

CensoredFit::CensoredFit(const Field& saved)
    : prior_variance_(saved["prior_variance"].number(kLeastVariance, kLargestSaved)) {
  const auto restore_moments = [](const Field& moments) {
    return Moments{static_cast<double>(moments["count"].whole()),
                   moments["mean"].number(0, std::sqrt(kLargestSaved)),
                   moments["squares"].number(0, kLargestSaved)};
  };
  exact_ = restore_moments(saved["exact"]);
  censored_ = restore_moments(saved["censored"]);
  low_run_ = saved["low_run"].number(0, std::min(demands_seen(), kDemandsToFit));
  saved["exact"].require(demands_seen() > 0, "at least one demand");
}

}  // namespace nvcore::adaptive
