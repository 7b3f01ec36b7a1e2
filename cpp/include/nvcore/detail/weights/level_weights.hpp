// A weight per level, updated exponentially: the state of ExpWeights and FixedShare.
//
// A period is O(levels) and allocates nothing. The arrays hold kLanes columns of consecutive
// levels side by side, so that tail sums run down all the columns at once.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "nvcore/detail/replications.hpp"
#include "nvcore/detail/weights/weight_tuning.hpp"

namespace nvcore {

namespace kernels {
struct WeightTable;
}

class LevelWeights {
 public:
  explicit LevelWeights(WeightTuning tuning);

  double draw();
  void update(const Observation& period);

  const WeightTuning& tuning() const { return *tuning_; }
  const WeightRates& rates() const { return rates_; }
  // The chance of each level, in increasing order of level, in the coming draw.
  std::vector<double> probabilities() const;
  bool could_draw(double level) const;

  void use_generator(const Generator& generator) { generator_ = generator; }
  std::unique_ptr<Replications> lanes(std::span<const Generator, kLanes> generators) const;
  Json save() const;
  void restore(const Field& state);

 private:
  struct alignas(64) Row {
    double column[kLanes];
  };
  enum Array : std::size_t { kLevel, kAtOrAbove, kWeight, kLoss, kTail, kArrays };

  std::size_t size() const { return tuning_->options().levels.size(); }
  double* data(Array array) { return reinterpret_cast<double*>(table_.data() + array * rows_); }
  std::vector<double> read(Array array) const;
  void write(Array array, const std::vector<double>& values);
  kernels::WeightTable view();
  void sum_tails();
  void rescale();

  std::shared_ptr<const WeightTuning> tuning_;
  std::size_t rows_;
  std::vector<Row> table_;
  double total_ = 0;
  double updates_ = 0;
  WeightRates rates_;
  Generator generator_;
};

}  // namespace nvcore
