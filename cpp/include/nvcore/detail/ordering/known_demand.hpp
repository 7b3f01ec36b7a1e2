// One period's distribution of demand, as a quantile function. Copies share its table.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/json.hpp"

namespace nvcore {

class KnownDemand {
 public:
  // Demand of first, first + 1, ... with these probabilities.
  static KnownDemand discrete(std::span<const double> probabilities, double first = 0);
  // A quantile function that is linear between the given points. A repeated value makes an atom.
  // `probabilities` runs from 0 to 1.
  static KnownDemand tabulated(std::vector<double> probabilities, std::vector<double> values);

  bool is_whole() const { return units_ == Units::whole; }
  // The multiple of `lot` (any quantity, if it is 0) with the least cost in one period.
  double best_level(const Costs& costs, double lot) const;
  // The quantiles at the middle of `count` equal shares.
  std::vector<double> sample(std::size_t count) const;

  Json save() const;
  static KnownDemand read(const Field& saved);

 private:
  struct Table {
    std::vector<double> probabilities;
    std::vector<double> values;
  };
  KnownDemand(Table table, Units units)
      : table_(std::make_shared<const Table>(std::move(table))), units_(units) {}
  double quantile(double share) const;
  double expected_sales(double stock) const;

  std::shared_ptr<const Table> table_;
  Units units_;
};

}  // namespace nvcore
