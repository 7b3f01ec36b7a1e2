#include "nvcore/detail/exact/state_space.hpp"

#include <cmath>

namespace nvcore::exact {
namespace {

Inventory emptied(const Inventory& inventory) {
  Inventory::Options options = inventory.options();
  options.on_hand = 0;
  options.on_order.clear();
  options.expiring.clear();
  return Inventory(std::move(options));
}

template <class T>
double real(T count) {
  return static_cast<double>(count);
}

template <class T>
std::size_t size(T count) {
  return static_cast<std::size_t>(count);
}

}  // namespace

StateSpace::StateSpace(const Inventory& inventory, std::int64_t lot, Bounds bounds)
    : inventory_(emptied(inventory)),
      terms_{inventory.shelf_life().value_or(0), inventory.issue(), inventory.has_backlog()},
      lot_(lot),
      bounds_(bounds),
      least_packs_(size(std::clamp(std::ceil(inventory.min_order() / real(lot)), 1.0, kMaxWhole))),
      lead_time_(terms_.has_backlog && terms_.life == 0 ? 0 : inventory.lead_time()),
      stock_packs_(size((bounds.position + bounds.backlog) / lot + 1)),
      arrival_choices_(inventory.order_cycle()),
      counts_(inventory.order_cycle()) {
  for (std::size_t day = 0; day < days(); ++day) {
    arrival_choices_[(day + lead_time_) % days()] =
        inventory.can_order(day) ? size(bounds.packs) + 1 : 1;
  }
  for (std::size_t day = 0; day < days(); ++day) {
    Counts& counts = counts_[day];
    counts.kept = counts.shelves = real(lot) * real(stock_packs_);
    if (terms_.life > 0) {
      counts.kept = 1;
      for (std::size_t k = 0; k + 1 < terms_.life; ++k) counts.kept *= real(kept_choices(day, k));
      counts.kept += real(bounds.backlog);
      counts.shelves = counts.kept * real(arrival_choices(day));
    }
    counts.pipelines = 1;
    for (std::size_t k = 1; k < lead_time_; ++k) counts.pipelines *= real(arrival_choices(day + k));
    counts.orders = real(arrival_choices(day + lead_time_));
    counts.states = lead_time_ > 0 ? counts.shelves * counts.pipelines : counts.kept;
  }
}

double StateSpace::states() const {
  double total = 0;
  for (const Counts& counts : counts_) total += counts.states;
  return total;
}

std::size_t StateSpace::kept_choices(std::size_t day, std::size_t remaining) const {
  const std::size_t age = terms_.life - 1 - remaining;
  return (arrival_choices(day + days() - age % days()) - 1) * size(lot_) + 1;
}

// Where stock keeps. It is negative for a backlog.
std::int64_t StateSpace::stock_of(std::size_t index) const {
  return static_cast<std::int64_t>(index / stock_packs_ + index % stock_packs_ * size(lot_)) -
         bounds_.backlog;
}

// Where stock ages, the kept states with a backlog, and so no stock, come first. The oldest stock
// is the lowest digit of the others, so that neighbours lead to the same states.
void StateSpace::read_shelf(std::size_t day, std::size_t index, Shelf& shelf) const {
  shelf.stock.assign(terms_.slots(), 0);
  if (terms_.life == 0) {
    shelf.stock[0] = std::max<std::int64_t>(stock_of(index), 0);
    shelf.backlog = std::max<std::int64_t>(-stock_of(index), 0);
    shelf.arrivals = 0;
    return;
  }
  shelf.arrivals = static_cast<std::int64_t>(index % arrival_choices(day)) * lot_;
  const auto kept = static_cast<std::int64_t>(index / arrival_choices(day)) - bounds_.backlog;
  shelf.backlog = std::max<std::int64_t>(-kept, 0);
  std::size_t digits = size(kept + shelf.backlog);
  for (std::size_t k = 0; k + 1 < terms_.life; digits /= kept_choices(day, k++)) {
    shelf.stock[k] = static_cast<std::int64_t>(digits % kept_choices(day, k));
  }
}

std::size_t StateSpace::kept_index(std::size_t day, const Shelf& kept) const {
  const std::size_t unowed = size(bounds_.backlog - std::min(kept.backlog, bounds_.backlog));
  if (terms_.life == 0) {
    const std::size_t units = size(std::min(kept.stock[0], bounds_.position)) + unowed;
    return units % size(lot_) * stock_packs_ + units / size(lot_);
  }
  std::size_t digits = 0;
  for (std::size_t k = terms_.life - 1; k-- > 0;) {
    const std::size_t choices = kept_choices(day, k);
    digits = digits * choices + std::min(size(kept.stock[k]), choices - 1);
  }
  return digits + unowed;
}

std::int64_t StateSpace::packs_in(std::size_t day, std::size_t pipeline) const {
  std::size_t packs = 0;
  for (std::size_t k = lead_time_; k-- > 1; pipeline /= arrival_choices(day + k)) {
    packs += pipeline % arrival_choices(day + k);
  }
  return static_cast<std::int64_t>(packs);
}

std::int64_t StateSpace::room(std::size_t stock) const {
  if (terms_.life > 0) return std::numeric_limits<std::int32_t>::max();
  const std::int64_t units = bounds_.position - stock_of(stock);
  return units < 0 ? -1 : units / lot_;
}

StateSpace::Place StateSpace::nearest(std::size_t day, const Inventory& inventory) const {
  double surplus = inventory.position();
  const auto take = [&](double units, double low, double high, double unit = 1) {
    const double count = std::clamp(std::round(units / unit), low, high);
    surplus -= count * unit;
    return static_cast<std::int64_t>(count);
  };
  const std::span<const double> by_life = inventory.by_life(), due = inventory.on_order();
  const double due_now = due.empty() ? 0 : due[0];
  const auto take_packs = [&](double units, std::size_t ahead) {
    return size(take(units, 0, real(arrival_choices(day + ahead) - 1), real(lot_)));
  };

  Shelf kept{.stock = std::vector<std::int64_t>(terms_.slots())};
  std::size_t state = 0;
  if (terms_.life == 0) {
    const double units = lead_time_ > 0 ? inventory.on_hand() + due_now : inventory.position();
    const std::int64_t net = take(units, -real(bounds_.backlog), real(bounds_.position));
    (net < 0 ? kept.backlog : kept.stock[0]) = std::abs(net);
    state = kept_index(day, kept);
  } else {
    kept.backlog = -take(inventory.on_hand(), -real(bounds_.backlog), 0);
    for (std::size_t k = 0; k + 1 < terms_.life; ++k) {
      kept.stock[k] = take(by_life[k], 0, real(kept_choices(day, k) - 1));
    }
    state = kept_index(day, kept);
    if (lead_time_ > 0) state = first_shelf(day, state) + take_packs(by_life.back() + due_now, 0);
  }
  for (std::size_t k = 1; k < lead_time_; ++k) {
    state = state * arrival_choices(day + k) + take_packs(due[k], k);
  }
  return {state, surplus};
}

}  // namespace nvcore::exact
