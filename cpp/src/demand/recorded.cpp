// Demand replayed from an array.
#include <algorithm>

#include "nvcore/demand.hpp"
#include "nvcore/hindsight.hpp"

namespace nvcore {
namespace {

class RecordedDemand final : public Demand {
 public:
  RecordedDemand(const Costs& costs, std::vector<double> demand, std::size_t rows,
                 std::uint64_t first)
      : costs_(costs), demand_(std::move(demand)), rows_(rows), first_(first) {
    if (demand_.empty() || rows == 0 || demand_.size() % rows != 0) {
      throw std::invalid_argument("demand must fill its rows equally, and not be empty");
    }
    check_quantities("demand", demand_, Units::real);
    const auto whole = [](double value) { return is_quantity(value, Units::whole); };
    units_ = std::ranges::all_of(demand_, whole) ? Units::whole : Units::real;
    if (rows == 1) only_benchmark_ = benchmark(0);
  }

  Units units() const override { return units_; }
  double max_periods() const override { return static_cast<double>(demand_.size() / rows_); }
  double max_replications() const override {
    return rows_ == 1 ? kInfinity : static_cast<double>(first_ + rows_);
  }

  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    if (rows_ == 1) return std::make_unique<Path>(costs_, row(0), only_benchmark_);
    const std::size_t index = key.replication - first_;
    if (index >= rows_) throw std::out_of_range("demand has no row for this replication");
    return std::make_unique<Path>(costs_, row(index), benchmark(index));
  }

 private:
  using Benchmark = std::shared_ptr<const std::vector<double>>;

  struct Path final : DemandPath {
    Path(const Costs& rates, std::span<const double> row, Benchmark running_best)
        : costs(rates), recorded(row), best(std::move(running_best)) {}

    void draw(std::int64_t first_period, std::span<double> demand) override {
      std::copy_n(recorded.begin() + first_period, demand.size(), demand.begin());
    }

    double regret(std::int64_t first_period, std::span<const double> stock) const override {
      const auto first = static_cast<std::size_t>(first_period);
      double cost = 0;
      for (std::size_t t = 0; t < stock.size(); ++t)
        cost += costs.of(stock[t], recorded[first + t]);
      return cost - (best_after(first + stock.size()) - best_after(first));
    }

    double best_after(std::size_t periods) const { return periods == 0 ? 0 : (*best)[periods - 1]; }

    Costs costs;
    std::span<const double> recorded;
    Benchmark best;
  };

  std::span<const double> row(std::size_t index) const {
    const std::size_t length = demand_.size() / rows_;
    return std::span(demand_).subspan(index * length, length);
  }
  Benchmark benchmark(std::size_t index) const {
    return std::make_shared<const std::vector<double>>(running_best_cost(row(index), costs_));
  }

  Costs costs_;
  std::vector<double> demand_;
  std::size_t rows_;
  std::uint64_t first_;
  Units units_;
  Benchmark only_benchmark_;
};

}  // namespace

SharedDemand recorded_demand(const Costs& costs, std::vector<double> demand, std::size_t rows,
                             std::uint64_t first_replication) {
  return std::make_shared<RecordedDemand>(costs, std::move(demand), rows, first_replication);
}

}  // namespace nvcore
