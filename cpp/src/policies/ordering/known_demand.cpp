#include "nvcore/detail/ordering/known_demand.hpp"

#include <cmath>
#include "demand/weights.hpp"

namespace nvcore {
namespace {

// Beyond this, squares of sums of demand would not be finite.
constexpr double kLargestDemand = 1e100;

}  // namespace

KnownDemand KnownDemand::discrete(std::span<const double> probabilities, double first) {
  check_quantity("first", first, Units::whole);
  const std::vector<double> chances = normalised("probabilities", probabilities);
  std::vector<double> shares, values;
  double below = 0;
  for (std::size_t i = 0; i < chances.size(); ++i) {
    const double through = std::min(below + chances[i], 1.0);
    if (through == below) continue;
    shares.insert(shares.end(), {below, through});
    values.insert(values.end(), 2, first + static_cast<double>(i));
    below = through;
  }
  shares.back() = 1;
  return tabulated(std::move(shares), std::move(values));
}

KnownDemand KnownDemand::tabulated(std::vector<double> probabilities, std::vector<double> values) {
  const Units units = check_quantile_points(probabilities, values);
  check_between("the largest demand", values.back(), 0, kLargestDemand);
  return KnownDemand({std::move(probabilities), std::move(values)}, units);
}

// For a share above 0.
double KnownDemand::quantile(double share) const {
  const auto& [shares, values] = *table_;
  const auto i = static_cast<std::size_t>(std::ranges::lower_bound(shares, share) - shares.begin());
  const double part = (share - shares[i - 1]) / (shares[i] - shares[i - 1]);
  return values[i - 1] + part * (values[i] - values[i - 1]);
}

double KnownDemand::expected_sales(double stock) const {
  const auto& [shares, values] = *table_;
  double sales = 0;
  for (std::size_t i = 1; i < shares.size(); ++i) {
    const double low = std::min(values[i - 1], stock), high = std::min(values[i], stock);
    const double below = high > low ? (high - low) / (values[i] - values[i - 1]) : 0;
    sales += (shares[i] - shares[i - 1]) * (high - below * (high - low) / 2);
  }
  return sales;
}

double KnownDemand::best_level(const Costs& costs, double lot) const {
  const double level = quantile(costs.quantile_threshold());
  if (lot == 0 || (lot == 1 && is_whole())) return level;
  const double packs = std::floor(level / lot);
  const double next_sells = expected_sales((packs + 1) * lot) - expected_sales(packs * lot);
  return (packs + (next_sells > (1 - costs.critical_ratio()) * lot)) * lot;
}

std::vector<double> KnownDemand::sample(std::size_t count) const {
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = quantile((static_cast<double>(i) + 0.5) / static_cast<double>(count));
  }
  return values;
}

Json KnownDemand::save() const {
  return Json::object({{"probabilities", table_->probabilities}, {"values", table_->values}});
}

KnownDemand KnownDemand::read(const Field& saved) {
  return tabulated(saved["probabilities"].numbers(), saved["values"].numbers());
}

}  // namespace nvcore
