// The exact Kaplan-Meier estimate from whole quantities, some of them lower bounds.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "nvcore/json.hpp"

namespace nvcore::adaptive {

class ProductLimit {
 public:
  // A censored value says that demand was at least this, so it is at risk below it only.
  void add(double value, bool censored) { add({value, !censored, censored}); }

  bool empty() const { return blocks_.empty(); }
  double largest() const { return blocks_.back().rows.back().value; }
  // The smallest value at which the estimate reaches `share`, if it ever does.
  std::optional<double> quantile(double share) const;

  Json save() const;
  static ProductLimit restore(const Field& saved);

 private:
  struct Row {
    double value;
    std::int64_t exact;
    std::int64_t censored;
  };
  // Rows in order of value. The product telescopes between censored values, so a block without
  // one is crossed in a single step.
  struct Block {
    std::vector<Row> rows;
    std::int64_t exact = 0;
    std::int64_t censored = 0;
  };

  void add(const Row& row);
  void split(std::vector<Block>::iterator block);

  std::vector<Block> blocks_;
  std::int64_t total_ = 0;
};

}  // namespace nvcore::adaptive
