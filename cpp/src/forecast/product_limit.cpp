#include "nvcore/detail/forecast/product_limit.hpp"

#include <algorithm>

namespace nvcore::adaptive {
namespace {

constexpr std::size_t kMostRows = 128;

}  // namespace

void ProductLimit::add(const Row& row) {
  if (blocks_.empty()) blocks_.emplace_back();
  const auto block = std::partition_point(blocks_.begin(), blocks_.end() - 1, [&](const Block& b) {
    return b.rows.back().value < row.value;
  });
  auto place = std::ranges::lower_bound(block->rows, row.value, {}, &Row::value);
  if (place == block->rows.end() || place->value != row.value) {
    place = block->rows.insert(place, {row.value, 0, 0});
  }
  place->exact += row.exact;
  place->censored += row.censored;
  block->exact += row.exact;
  block->censored += row.censored;
  total_ += row.exact + row.censored;
  if (block->rows.size() > kMostRows) split(block);
}

void ProductLimit::split(std::vector<Block>::iterator block) {
  Block upper{{block->rows.begin() + kMostRows / 2, block->rows.end()}};
  for (const Row& row : upper.rows) {
    upper.exact += row.exact;
    upper.censored += row.censored;
  }
  block->rows.resize(kMostRows / 2);
  block->exact -= upper.exact;
  block->censored -= upper.censored;
  blocks_.insert(block + 1, std::move(upper));
}

std::optional<double> ProductLimit::quantile(double share) const {
  // Each observation still at risk carries an equal mass, and a censored one hands its own on.
  std::int64_t at_risk = total_;
  double mass = 1 / static_cast<double>(total_);
  const auto reached = [&](std::int64_t left) {
    return 1 - static_cast<double>(left) * mass >= share;
  };
  for (const Block& block : blocks_) {
    if (block.censored == 0 && !reached(at_risk - block.exact)) {
      at_risk -= block.exact;
      continue;
    }
    for (const Row& row : block.rows) {
      if (row.censored > 0) {
        if (row.censored == at_risk) return std::nullopt;
        mass *= static_cast<double>(at_risk) / static_cast<double>(at_risk - row.censored);
      }
      at_risk -= row.censored + row.exact;
      if (row.exact > 0 && reached(at_risk)) return row.value;
    }
  }
  return std::nullopt;
}

Json ProductLimit::save() const {
  Json::Array values, exact, censored;
  for (const Block& block : blocks_) {
    for (const Row& row : block.rows) {
      values.emplace_back(row.value);
      exact.emplace_back(row.exact);
      censored.emplace_back(row.censored);
    }
  }
  return Json::object({{"values", std::move(values)},
                       {"exact", std::move(exact)},
                       {"censored", std::move(censored)}});
}

ProductLimit ProductLimit::restore(const Field& saved) {
  const std::vector<Field> values = saved["values"].items(), exact = saved["exact"].items(),
                           censored = saved["censored"].items();
  saved["exact"].require(exact.size() == values.size(), "as long as the values");
  saved["censored"].require(censored.size() == values.size(), "as long as the values");
  ProductLimit estimate;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto value = static_cast<double>(values[i].whole(i > 0 ? estimate.largest() + 1 : 0));
    const double room = kMaxWhole - static_cast<double>(estimate.total_);
    const std::int64_t seen = exact[i].whole(0, room);
    estimate.add({value, seen, censored[i].whole(seen == 0, room - static_cast<double>(seen))});
  }
  return estimate;
}

}  // namespace nvcore::adaptive
