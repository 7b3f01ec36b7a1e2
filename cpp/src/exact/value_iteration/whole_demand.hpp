// A distribution of demand in whole units, without the tails that no cost could show.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "nvcore/detail/parallel.hpp"

namespace nvcore::exact {

class WholeDemand {
 public:
  // Demand of first, first + 1, ... with these probabilities.
  WholeDemand(std::span<const double> probabilities, std::int64_t first);

  std::int64_t least() const { return least_; }
  std::int64_t most() const { return least_ + static_cast<std::int64_t>(chances_.size()) - 1; }
  double mean() const { return mean_from(least_); }
  double variance() const;
  std::int64_t quantile(double share) const;

  // For a demand from least() to most(): its chance, that of it or more, and the mean of those.
  double chance(std::int64_t demand) const { return chances_[place(demand)]; }
  double chance_from(std::int64_t demand) const { return chances_from_[place(demand)]; }
  double mean_from(std::int64_t demand) const { return means_from_[place(demand)]; }

  WholeDemand sum_over(std::size_t periods, const Heartbeat& heartbeat) const;

 private:
  std::size_t place(std::int64_t demand) const { return static_cast<std::size_t>(demand - least_); }

  std::int64_t least_;
  std::vector<double> chances_;
  std::vector<double> chances_from_;
  std::vector<double> means_from_;
};

}  // namespace nvcore::exact
