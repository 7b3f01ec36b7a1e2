#include "batch/group.hpp"

#include "nvcore/saved_state.hpp"

namespace nvcore {

PolicyGroup::PolicyGroup(std::vector<std::size_t> items)
    : items_(std::move(items)),
      consecutive_(!items_.empty() && items_.back() - items_.front() + 1 == items_.size()) {}

const double* PolicyGroup::gathered(const double* values, std::size_t buffer) {
  if (!values) return nullptr;
  if (consecutive_) return values + items_.front();
  std::vector<double>& own = buffers_[buffer];
  own.resize(size());
  for (std::size_t slot = 0; slot < size(); ++slot) own[slot] = values[items_[slot]];
  return own.data();
}

kernels::Sales PolicyGroup::entries_of(const kernels::Sales& period) {
  return {size(),
          gathered(period.sales, 0),
          gathered(period.lost, 1),
          gathered(period.stock, 2),
          gathered(period.active, 3),
          period.lost_is_flag};
}

void PolicyGroup::spread(const double* by_slot, const double* active, double* by_item) const {
  if (consecutive_ && !active) {
    std::copy_n(by_slot, size(), by_item + items_.front());
    return;
  }
  for (std::size_t slot = 0; slot < size(); ++slot) {
    if (!active || active[items_[slot]] > 0) by_item[items_[slot]] = by_slot[slot];
  }
}

// Saved state is the one way to give a policy a state from outside.
std::unique_ptr<Policy> rebuilt(const Policy& original, Json state, std::int64_t later_periods,
                                double level, double stock) {
  Json::Object saved = *Json::parse(original.to_json()).as<Json::Object>();
  saved.erase("checksum");
  saved["state"] = std::move(state);
  saved["periods"] = original.periods() + later_periods;
  saved["held"] = Json();
  std::unique_ptr<Policy> policy = from_json(seal(std::move(saved)));
  policy->hold(level, stock);
  return policy;
}

kernels::Setting SettingColumn::finish() {
  const double first = values_.empty() ? 0 : values_.front();
  const bool shared = std::ranges::all_of(values_, [=](double value) { return value == first; });
  values_.resize(shared ? kLanes : padded(values_.size()), first);
  return {values_.data(), shared ? 0 : ~std::size_t{0}};
}

}  // namespace nvcore
