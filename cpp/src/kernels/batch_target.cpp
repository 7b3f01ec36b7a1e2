// Compiled once per instruction set, with NVCORE_TARGET as the name of its table. Each kernel
// follows the scalar code that it names, and the tests step the two side by side.
#include "kernels/batch_kernels.hpp"
#include "kernels/lanes.hpp"

namespace nvcore::kernels {
namespace {

// The `count` items from `first` on. Users' arrays are not padded, so the last vector is short.
struct Items {
  NVCORE_INLINE Vector read(const double* values, double if_null = 0) const {
    if (!values) return splat(if_null);
    if (count == kWidth) return load(values + first);
    Vector some{};
    __builtin_memcpy(&some, values + first, count * sizeof(double));
    return some;
  }
  NVCORE_INLINE Vector read(Setting setting) const {
    return load(setting.values + (first & setting.wrap));
  }
  NVCORE_INLINE void write(double* values, Vector some) const {
    __builtin_memcpy(values + first, &some, count * sizeof(double));
  }

  std::size_t first;
  std::size_t count;
};

template <class Visit>
NVCORE_INLINE void each_vector(std::size_t size, Visit visit) {
  std::size_t first = 0;
  for (; first + kWidth <= size; first += kWidth) visit(Items{first, kWidth});
  if (first < size) visit(Items{first, size - first});
}

// is_quantity() of checks.hpp. Adding 2^52 rounds a fraction away.
NVCORE_INLINE Flags is_quantity(Vector value, Vector whole) {
  const Vector rounder = whole * 0x1p52;
  const Vector most = whole > 0 ? splat(kMaxWhole) : splat(kLargest);
  return (value >= 0) & (value <= most) & ((value + rounder) - rounder == value);
}

// `passes` gives the flags of some items.
template <class Passes>
NVCORE_INLINE bool all_pass(std::size_t size, const double* active, Passes passes) {
  Vector failed{};
  each_vector(
      size, [&](Items items) { failed = passes(items) ? failed : failed + items.read(active, 1); });
  return !any_above(failed, Vector{});
}

[[gnu::flatten]] bool are_quantities(std::size_t size, const double* values, const double* active,
                                     Setting whole) {
  return all_pass(size, active,
                  [=](Items items) { return is_quantity(items.read(values), items.read(whole)); });
}

[[gnu::flatten]] bool is_valid(const Sales& given, Setting whole_units, Setting visible) {
  const Sales period = given;
  return all_pass(period.size, period.active, [=](Items items) {
    const Vector whole = items.read(whole_units), sales = items.read(period.sales);
    const Vector lost = items.read(period.lost), stock = items.read(period.stock);
    const Vector slack = whole > 0 ? Vector{} : stock * kStockRounding;
    const Flags sold_out = sales >= stock - slack;
    const Flags lost_fits =
        period.lost ? (lost == 0) | sold_out : (items.read(visible) == 0) | ~sold_out;
    return is_quantity(sales, whole) & is_quantity(lost, whole) & is_quantity(stock, whole) &
           (sales <= stock + slack) & lost_fits;
  });
}

// Only the generators of the lanes that are `wanted` move on.
NVCORE_INLINE Vector uniform_where(Flags wanted, const Walks& walks, Items items) {
  LaneGenerators& home = walks.generators[items.first / kLanes];
  const std::size_t lane = items.first % kLanes;
  Bits before[4];
  for (std::size_t i = 0; i < 4; ++i) before[i] = load<Bits>(home.word[i] + lane);
  const Vector uniform = VectorGenerator(home, lane).uniform();
  for (std::size_t i = 0; i < 4; ++i) {
    const Bits word = wanted ? load<Bits>(home.word[i] + lane) : before[i];
    __builtin_memcpy(home.word[i] + lane, &word, sizeof word);
  }
  return uniform;
}

// StochasticGradient::choose().
[[gnu::flatten]] void draw_rounded(const Walks& given, std::size_t size, const double* active,
                                   const double* levels_held, double* level) {
  const Walks walks = given;
  each_vector(size, [&](Items items) {
    const Vector held = items.read(levels_held), position = load(walks.position + items.first);
    const Flags wanted = (held != held) & (items.read(active, 1) > 0);
    const Vector lower = round_down(position);
    const Vector drawn = uniform_where(wanted, walks, items) < position - lower ? lower + 1 : lower;
    items.write(level, wanted ? drawn : held);
  });
}

template <Units kUnits>
NVCORE_INLINE Observations observed(const Sales& period, Items items, Vector visible) {
  const auto reported =
      reported_period(items.read(period.stock), items.read(period.sales), items.read(period.lost));
  return censor(splat(kNone), reported, visible, kUnits);
}

[[gnu::flatten]] void capped_seen(const Sales& given, Setting visible, Setting cap,
                                  std::uint32_t* seen) {
  using Counts = std::int32_t __attribute__((vector_size(4 * kWidth)));
  const Sales period = given;
  each_vector(period.size, [&](Items items) {
    const Vector shown = observed<Units::whole>(period, items, items.read(visible)).seen;
    const Vector none = splat(kNotSeen), capped = min(min(shown, items.read(cap)), none);
    const Counts counts =
        __builtin_convertvector(items.read(period.active, 1) > 0 ? capped : none, Counts);
    __builtin_memcpy(seen + items.first, &counts, sizeof counts);
  });
}

// Walk::next_step() and Walk::move_by(), in the lanes that `learn`. `distance` is given the step.
template <class Distance>
NVCORE_INLINE void move_where(Flags learn, const Walks& walks, Items items, Distance distance) {
  const Vector position = load(walks.position + items.first);
  const Vector updates = load(walks.updates + items.first);
  Vector root = updates + 1;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kWidth; ++i) root[i] = __builtin_sqrt(root[i]);
  const Vector moved = position + distance(items.read(walks.first_step) / root);
  store(walks.position + items.first,
        learn ? min(max(moved, Vector{}), items.read(walks.top)) : position);
  store(walks.updates + items.first, learn ? updates + 1 : updates);
}

// StochasticGradient::learn().
template <Units kUnits>
[[gnu::flatten]] void learn_gradient(const Walks& given_walks, const Sales& given_period) {
  const Walks walks = given_walks;
  const Sales period = given_period;
  each_vector(period.size, [&](Items items) {
    const Observations shown = observed<kUnits>(period, items, items.read(walks.visible));
    const Vector position = load(walks.position + items.first);
    const Vector lower = kUnits == Units::whole ? round_down(position) : position;
    const Flags flagged = items.read(period.lost_is_flag ? period.lost : nullptr) > 0;
    const Flags enough = kUnits == Units::whole
                             ? shown.seen < min(lower + 1, shown.censoring_point)
                             : (shown.seen <= lower) & ~shown.censored & ~flagged;
    const Vector slope = enough ? -items.read(walks.holding) : items.read(walks.stockout);
    const Vector needed = kUnits == Units::whole ? lower : lower * (1 - kStockRounding);
    move_where((shown.censoring_point >= needed) & (items.read(period.active, 1) > 0), walks, items,
               [=](Vector step) { return slope * step; });
  });
}

// UpAndDown::learn().
[[gnu::flatten]] void learn_up_and_down(const Walks& given_walks, const Sales& given_period) {
  const Walks walks = given_walks;
  const Sales period = given_period;
  each_vector(period.size, [&](Items items) {
    const Observations shown = observed<Units::whole>(period, items, items.read(walks.visible));
    const Vector level = load(walks.position + items.first);
    const Vector holding = items.read(walks.holding), stockout = items.read(walks.stockout);
    const Vector rate =
        shown.seen < level ? -holding : (shown.seen > level ? stockout : (stockout - holding) / 2);
    const Flags learn = (shown.censoring_point > level) & (items.read(period.active, 1) > 0);
    const Vector uniform = uniform_where(learn, walks, items);
    move_where(learn, walks, items, [=](Vector step) {
      const Vector chance = rate * step;
      return uniform < chance ? splat(1) : (uniform < -chance ? splat(-1) : Vector{});
    });
  });
}

}  // namespace

const BatchKernels batch::NVCORE_TARGET = {is_valid,
                                           are_quantities,
                                           capped_seen,
                                           draw_rounded,
                                           learn_gradient<Units::whole>,
                                           learn_gradient<Units::real>,
                                           learn_up_and_down};

}  // namespace nvcore::kernels
