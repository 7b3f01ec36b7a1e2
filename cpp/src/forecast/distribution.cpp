#include "nvcore/detail/forecast/distribution.hpp"

#include <cmath>

#include "nvcore/detail/checks.hpp"

namespace nvcore::adaptive {

double Distribution::demand_quantile(double share) const {
  const double quantity = quantile(share);
  return std::max(0.0, grain_ > 0 ? grain_ * std::ceil(quantity / grain_ - 0.5) : quantity);
}

double Distribution::demand_reaches(double stock) const {
  if (stock == 0) return 1;
  if (grain_ == 0) return 1 - cdf(stock);
  // The allowance keeps a stock such as 3 * 0.1 from counting as four grains of 0.1.
  const double grains = std::max(1.0, std::ceil(stock / grain_ - 1e-9));
  return 1 - cdf((grains - 0.5) * grain_);
}

double Distribution::mean_demand() const {
  // Rounding to grains matters only for the first few of them.
  const int counted = grain_ > 0 ? 32 : 0;
  const double sure = grain_ > 0 ? demand_quantile(0) : 0;
  double mean = sure + sales_between(sure + counted * grain_, kInfinity);
  for (int i = 0; i < counted; ++i) mean += grain_ * (1 - cdf(sure + (i + 0.5) * grain_));
  return mean;
}

double Distribution::best_level(double critical_ratio, double lot) const {
  if (grain_ == lot) return demand_quantile(critical_ratio);
  const double packs = std::max(0.0, std::floor(quantile(critical_ratio) / lot));
  const bool next_pays = sales_between(packs * lot, (packs + 1) * lot) > (1 - critical_ratio) * lot;
  return (packs + next_pays) * lot;
}

double Distribution::sales_between(double low, double high) const {
  const double from = (low - offset_) / scale_, to = (high - offset_) / scale_;
  double area = std::max(0.0, std::min(to, knots_.front()) - from);
  for (std::size_t i = segment(knots_, from); i + 1 < knots_.size() && knots_[i] < to; ++i) {
    const double left = std::max(from, knots_[i]), right = std::min(to, knots_[i + 1]);
    if (right <= left) continue;
    const double middle = ((left + right) / 2 - knots_[i]) / (knots_[i + 1] - knots_[i]);
    area += (right - left) * (1 - shares_[i] - (shares_[i + 1] - shares_[i]) * middle);
  }
  return area * scale_;
}

void Distribution::sample_shape(std::span<double> places) const {
  const auto count = static_cast<double>(places.size());
  int next = 0;
  for (std::size_t i = 0; i + 1 < knots_.size(); ++i) {
    const double from = shares_[i] * count - 0.5, to = shares_[i + 1] * count - 0.5;
    const auto end = static_cast<int>(std::min(to + 1, count));
    if (next >= end) continue;
    const double knot = knots_[i], slope = (knots_[i + 1] - knot) / (to - from);
    for (; next < end; ++next)
      places[static_cast<std::size_t>(next)] = knot + slope * (next - from);
  }
}

}  // namespace nvcore::adaptive
