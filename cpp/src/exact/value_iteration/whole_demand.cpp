#include "exact/value_iteration/whole_demand.hpp"

#include "demand/weights.hpp"

namespace nvcore::exact {
namespace {

constexpr double kNegligibleTail = 1e-13;

}  // namespace

WholeDemand::WholeDemand(std::span<const double> probabilities, std::int64_t first)
    : least_(first), chances_(normalised("probabilities", probabilities)) {
  for (double tail = 0; (tail += chances_.back()) < kNegligibleTail;) chances_.pop_back();
  auto start = chances_.begin();
  for (double tail = 0; (tail += *start) < kNegligibleTail; ++least_) ++start;
  chances_ = normalised("probabilities", {start, chances_.end()});

  chances_from_ = means_from_ = chances_;
  double chance_above = 0, units_above = 0;
  for (std::int64_t demand = most(); demand >= least_; --demand) {
    units_above += chance_above;
    chance_above += chance(demand);
    chances_from_[place(demand)] = chance_above;
    means_from_[place(demand)] = static_cast<double>(demand) + units_above / chance_above;
  }
}

double WholeDemand::variance() const {
  double total = 0;
  for (std::int64_t demand = least_; demand <= most(); ++demand) {
    const double distance = static_cast<double>(demand) - mean();
    total += chance(demand) * distance * distance;
  }
  return total;
}

std::int64_t WholeDemand::quantile(double share) const {
  std::int64_t demand = least_;
  while (demand < most() && chance_from(demand + 1) > 1 - share) ++demand;
  return demand;
}

WholeDemand WholeDemand::sum_over(std::size_t periods, const Heartbeat& heartbeat) const {
  WholeDemand total = *this;
  for (; periods > 1; --periods) {
    std::vector<double> chances(total.chances_.size() + chances_.size() - 1);
    for (std::size_t i = 0; i < total.chances_.size(); ++i) {
      for (std::size_t j = 0; j < chances_.size(); ++j) {
        chances[i + j] += total.chances_[i] * chances_[j];
      }
      heartbeat(0);
    }
    total = WholeDemand(chances, total.least_ + least_);
  }
  return total;
}

}  // namespace nvcore::exact
