// Counts of whole quantities: an array for the small ones, and a tree for any that are too large
// to give an array slot each.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "nvcore/json.hpp"

namespace nvcore {

class Histogram {
 public:
  static constexpr std::int64_t kNoValue = -1;

  void add(std::int64_t value) {
    const auto slot = static_cast<std::size_t>(value);
    if (slot < small_.size() && small_[slot] > 0) [[likely]] {
      ++small_[slot];
      ++total_;
    } else {
      add(value, 1);
    }
  }
  void add(std::int64_t value, std::int64_t times);
  // Values above `cap` count as `cap`. Returns how many were below `mark`.
  std::int64_t add(std::span<const double> values, double cap = kInfinity, std::int64_t mark = 0);
  void add(const Histogram& other);
  void clear();

  std::int64_t total() const { return total_; }
  std::int64_t count(std::int64_t value) const;
  // The nearest value counted strictly above or below `value`, or kNoValue.
  std::int64_t above(std::int64_t value) const;
  std::int64_t below(std::int64_t value) const;
  // The smallest value with at least `share` of the counts at or below it. Needs total() > 0.
  std::int64_t quantile(double share) const;

  Json save() const;
  static Histogram restore(const Field& saved, double largest);

 private:
  static constexpr std::int64_t kSmallLimit = 1 << 14;

  void grow(std::size_t slots);

  std::vector<std::int64_t> small_;
  std::int64_t total_ = 0;
  std::vector<std::uint64_t> occupied_;  // a bit per slot, to cross gaps 64 slots at a time
  std::map<std::int64_t, std::int64_t> large_;
};

}  // namespace nvcore
