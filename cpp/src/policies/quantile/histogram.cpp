#include "nvcore/detail/quantile/histogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace nvcore {

void Histogram::add(std::int64_t value, std::int64_t times) {
  const auto slot = static_cast<std::size_t>(value);
  // A few scattered values would pay for a long array, so it grows only with the count.
  const auto affordable = std::min(kSmallLimit, 64 * (total_ + times + 1));
  if (slot >= small_.size() && value < affordable) grow(std::bit_ceil(slot + 1));
  if (slot < small_.size()) {
    small_[slot] += times;
    occupied_[slot / 64] |= std::uint64_t{1} << (slot % 64);
  } else {
    large_[value] += times;
  }
  total_ += times;
}

std::int64_t Histogram::add(std::span<const double> values, double cap, std::int64_t mark) {
  std::int64_t below_mark = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    // Locals, because a store to a count could otherwise be taken to change these members.
    std::int64_t* const counts = small_.data();
    const std::size_t slots = small_.size(), first = i;
    std::int64_t value = 0;
    for (; i < values.size(); ++i) {
      value = static_cast<std::int64_t>(std::min(values[i], cap));
      below_mark += value < mark;
      if (static_cast<std::size_t>(value) >= slots || counts[value] == 0) break;
      ++counts[value];
    }
    total_ += static_cast<std::int64_t>(i - first);
    if (i < values.size()) add(value, 1);
  }
  return below_mark;
}

void Histogram::grow(std::size_t slots) {
  slots = std::max<std::size_t>(slots, 32);
  occupied_.resize((slots + 63) / 64);
  small_.resize(slots);
  while (!large_.empty() && static_cast<std::size_t>(large_.begin()->first) < slots) {
    const auto [value, times] = *large_.begin();
    large_.erase(large_.begin());
    total_ -= times;
    add(value, times);
  }
}

void Histogram::add(const Histogram& other) {
  for (std::size_t word = 0; word < other.occupied_.size(); ++word) {
    for (std::uint64_t bits = other.occupied_[word]; bits != 0; bits &= bits - 1) {
      const std::size_t slot = word * 64 + static_cast<std::size_t>(std::countr_zero(bits));
      add(static_cast<std::int64_t>(slot), other.small_[slot]);
    }
  }
  for (const auto& [value, times] : other.large_) add(value, times);
}

void Histogram::clear() {
  std::fill(small_.begin(), small_.end(), 0);
  std::fill(occupied_.begin(), occupied_.end(), 0);
  large_.clear();
  total_ = 0;
}

std::int64_t Histogram::count(std::int64_t value) const {
  if (static_cast<std::size_t>(value) < small_.size())
    return small_[static_cast<std::size_t>(value)];
  const auto found = large_.find(value);
  return found == large_.end() ? 0 : found->second;
}

std::int64_t Histogram::above(std::int64_t value) const {
  const auto first = static_cast<std::size_t>(value + 1);
  std::uint64_t wanted = ~std::uint64_t{0} << (first % 64);
  for (std::size_t word = first / 64; word < occupied_.size(); ++word) {
    if (const std::uint64_t bits = occupied_[word] & wanted) {
      return static_cast<std::int64_t>(word * 64) + std::countr_zero(bits);
    }
    wanted = ~std::uint64_t{0};
  }
  const auto found = large_.upper_bound(value);
  return found == large_.end() ? kNoValue : found->first;
}

std::int64_t Histogram::below(std::int64_t value) const {
  if (const auto found = large_.lower_bound(value); found != large_.begin()) {
    return std::prev(found)->first;
  }
  const std::int64_t last = std::min(value, static_cast<std::int64_t>(small_.size())) - 1;
  if (last < 0) return kNoValue;
  std::uint64_t wanted = ~std::uint64_t{0} >> (63 - last % 64);
  for (std::int64_t word = last / 64; word >= 0; --word) {
    if (const std::uint64_t bits = occupied_[static_cast<std::size_t>(word)] & wanted) {
      return word * 64 + 63 - std::countl_zero(bits);
    }
    wanted = ~std::uint64_t{0};
  }
  return kNoValue;
}

std::int64_t Histogram::quantile(double share) const {
  const double needed = share * static_cast<double>(total_);
  const auto rank = std::max<std::int64_t>(static_cast<std::int64_t>(std::ceil(needed)), 1);
  std::int64_t passed = 0;
  for (std::size_t slot = 0; slot < small_.size(); ++slot) {
    if ((passed += small_[slot]) >= rank) return static_cast<std::int64_t>(slot);
  }
  for (const auto& [value, times] : large_) {
    if ((passed += times) >= rank) return value;
  }
  return kNoValue;
}

Json Histogram::save() const {
  Json::Array values, counts;
  for (auto value = above(kNoValue); value != kNoValue; value = above(value)) {
    values.emplace_back(value);
    counts.emplace_back(count(value));
  }
  return Json::object({{"values", std::move(values)}, {"counts", std::move(counts)}});
}

Histogram Histogram::restore(const Field& saved, double largest) {
  const std::vector<Field> values = saved["values"].items(), counts = saved["counts"].items();
  saved["counts"].require(counts.size() == values.size(), "as long as the values");
  Histogram histogram;
  std::int64_t value = kNoValue;
  for (std::size_t i = 0; i < values.size(); ++i) {
    value = values[i].whole(static_cast<double>(value + 1), largest);
    const double room = kMaxWhole - static_cast<double>(histogram.total_);
    // Kept in the tree until it is used, so that short text never becomes a long array.
    histogram.total_ += histogram.large_[value] = counts[i].whole(1, room);
  }
  return histogram;
}

}  // namespace nvcore
