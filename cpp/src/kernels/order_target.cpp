// The order rule's kernels, compiled once per instruction set. Sums are kept lane by lane and added
// up in one order, so that every target gives the same bits.
#include <utility>

#include "kernels/order_kernels.hpp"
#include "kernels/vector.hpp"

namespace nvcore::kernels {
namespace {

constexpr std::size_t kLongestKnownLife = 4;

// N sums over the paths. `add(vector, sums)` is called with each vector's index.
template <std::size_t N>
struct PathMeans {
  template <class Add>
  NVCORE_INLINE PathMeans(std::size_t rows, Add add) {
    for (std::size_t part = 0; part < kParts; ++part) {
      Vector sums[N]{};
      for (std::size_t row = 0; row < rows; ++row) add(row * kParts + part, sums);
      for (std::size_t i = 0; i < N; ++i) {
        for (std::size_t lane = 0; lane < kWidth; ++lane) of[i] += sums[i][lane];
      }
    }
    for (double& mean : of) mean /= static_cast<double>(rows * kLanes);
  }

  double of[N]{};
};

NVCORE_INLINE Vector* vectors(LaneValues* rows) { return reinterpret_cast<Vector*>(rows); }

NVCORE_INLINE Vector demand_in(const OrderPaths& paths, std::size_t period, std::size_t vector) {
  return load(reinterpret_cast<const double*>(paths.demand + period * paths.rows) +
              vector * kWidth);
}

template <std::size_t... kLane>
NVCORE_INLINE Vector gather(const double* values, const std::uint16_t* places,
                            std::index_sequence<kLane...>) {
  return Vector{values[places[kLane]]...};
}

NVCORE_INLINE Vector count_above(Vector value, double bound) {
  return value > bound ? splat(1) : Vector{};
}

NVCORE_INLINE Moments moments(double mean, double mean_square) {
  constexpr double kRounding = 1e-13;
  const double variance = mean_square - mean * mean;
  return {mean, variance > kRounding * mean_square ? variance : 0};
}

Moments draw(const DemandDraw& given, LaneValues* drift_rows, LaneValues* demand_rows) {
  const DemandDraw draw = given;
  Vector *drift = vectors(drift_rows), *demands = vectors(demand_rows);
  const double per_grain = draw.grain > 0 ? 1 / draw.grain : 0;
  double mean_error = 0;
  if (draw.persistence > 0) {
    const auto add = [&](std::size_t vector, Vector* sums)
                         NVCORE_INLINE_LAMBDA { sums[0] += load(draw.errors + vector * kWidth); };
    mean_error = PathMeans<1>(draw.rows, add).of[0];
  }
  const PathMeans<2> means(draw.rows, [&](std::size_t vector, Vector* sums) NVCORE_INLINE_LAMBDA {
    const Vector error =
        gather(draw.errors, draw.ranks + vector * kWidth, std::make_index_sequence<kWidth>());
    Vector demand = max(draw.centre + draw.spread * (error + drift[vector]), Vector{});
    if (draw.grain > 0) demand = draw.grain * ((demand * per_grain + 0x1p52) - 0x1p52);
    drift[vector] += draw.persistence * (error - mean_error);
    demands[vector] = demand;
    sums[0] += demand;
    sums[1] += demand * demand;
  });
  return moments(means.of[0], means.of[1]);
}

// One order's course along a vector of paths.
struct Course {
  Vector* stock;
  Vector backlog;
  Vector on_hand{};  // at the close of the last period, less the backlog

  NVCORE_INLINE Course(StockTerms terms, const Vector* projected, Vector* room)
      : stock(room), backlog(projected[terms.slots()]) {
    for (std::size_t k = 0; k < terms.slots(); ++k) stock[k] = projected[k];
  }

  NVCORE_INLINE BasicPeriod<Vector> play(StockTerms terms, Vector arrivals, Vector demand) {
    const BasicPeriod<Vector> period = receive_and_sell(terms, stock, backlog, arrivals, demand);
    on_hand = period.left - period.expired - backlog;
    return period;
  }
};

enum CoverSum : std::size_t { kShort, kLeft, kExpired, kShortPeriods, kCoverSums };
enum Sum : std::size_t {
  kSmaller = 0,
  kLarger = kCoverSums,
  kLost = 2 * kCoverSums,
  kAnyShortage,
  kAllShortPeriods,
  kNeed,
  kNeedSquared,
  kLaterExpired,
  kLaterLeft,
  kLaterCycles,
  kSums
};

NVCORE_INLINE void add_period(Vector* sums, const BasicPeriod<Vector>& period) {
  sums[kShort] += period.short_at_close();
  sums[kLeft] += period.left;
  sums[kExpired] += period.expired;
}

// Returns the stock with which the larger order's first period opens.
NVCORE_INLINE Vector play_cover(const OrderPaths& paths, std::size_t vector, Course& smaller,
                                Course& larger, const double (&orders)[2], Vector* sums) {
  Vector opening{}, lost{};
  for (std::size_t t = paths.arrival; t < paths.next_arrival; ++t) {
    const Vector demand = demand_in(paths, t, vector), due = splat(paths.periods[t].due);
    const bool first = t == paths.arrival;
    const auto less = smaller.play(paths.terms, first ? due + orders[0] : due, demand);
    const auto more = larger.play(paths.terms, first ? due + orders[1] : due, demand);
    if (first) opening = more.stock;
    add_period(sums + kSmaller, less);
    add_period(sums + kLarger, more);
    lost += more.lost;
    const Vector ran_short = count_above(more.lost, paths.negligible);
    sums[kAllShortPeriods] += ran_short;
    if (t >= paths.served_end) continue;
    (sums + kSmaller)[kShortPeriods] += count_above(less.lost, paths.negligible);
    (sums + kLarger)[kShortPeriods] += ran_short;
    if (t + 1 < paths.served_end) continue;
    const Vector need = (paths.terms.has_backlog ? larger.backlog : lost) - more.left;
    sums[kNeed] += need;
    sums[kNeedSquared] += need * need;
  }
  sums[kLost] += lost;
  sums[kAnyShortage] += count_above(lost, paths.negligible);
  return opening;
}

// The most that can be ordered without passing a level that is `room` above the stock.
NVCORE_INLINE Vector top_up(const OrderPaths& paths, Vector room) {
  const Vector wanted = max(room + paths.negligible, Vector{});
  const Vector order = paths.lot > 0 ? paths.lot * round_down(wanted * (1 / paths.lot)) : wanted;
  return order >= paths.min_order ? order : Vector{};
}

// Follows the extra units until they have gone from every lane.
NVCORE_INLINE void play_later(const OrderPaths& paths, std::size_t vector, Course& smaller,
                              Course& larger, Vector opening, Vector* sums) {
  const Vector negligible = splat(paths.negligible);
  Vector extra = larger.on_hand - smaller.on_hand;
  for (std::size_t t = paths.next_arrival; t < paths.end && any_above(extra, negligible); ++t) {
    const auto remains = extra > negligible;
    const PathPeriod& period = paths.periods[t];
    Vector to_smaller = splat(period.due), to_larger = to_smaller;
    if (period.covers > 0) {
      const Vector level = max(period.base + period.slope * opening, Vector{}) - period.due;
      const Vector above = min(extra, larger.on_hand - level);
      const Vector idle = above > negligible ? above : Vector{};
      sums[kLaterLeft] += period.covers * idle;
      sums[kLaterCycles] += count_above(extra - idle, paths.negligible);
      to_smaller += top_up(paths, level - smaller.on_hand);
      to_larger += top_up(paths, level - larger.on_hand);
      // Units that keep for ever have no more to answer for once they stand in for a delivery.
      if (paths.terms.life == 0) extra = idle;
    }
    const Vector demand = demand_in(paths, t, vector);
    const Vector expired = smaller.play(paths.terms, to_smaller, demand).expired;
    const Vector more_expired = larger.play(paths.terms, to_larger, demand).expired - expired;
    sums[kLaterExpired] += remains ? more_expired : Vector{};
    if (paths.terms.life == 0) {
      extra = min(extra, larger.on_hand - smaller.on_hand);
      continue;
    }
    // The extra units are among those no younger than the order.
    Vector as_old{};
    for (std::size_t k = 0; k + 2 < paths.terms.life; ++k) {
      if (k + t + 1 < paths.arrival + paths.terms.life)
        as_old += larger.stock[k] - smaller.stock[k];
    }
    extra = remains ? as_old : Vector{};
  }
}

NVCORE_INLINE OrderComparison compare_on(const OrderPaths paths, const double (&orders)[2],
                                         Vector* room) {
  const std::size_t slots = paths.terms.slots();
  const auto play = [&](std::size_t vector, Vector* sums) NVCORE_INLINE_LAMBDA {
    const Vector* projected = vectors(paths.projected) + vector * (slots + 1);
    Course smaller(paths.terms, projected, room), larger(paths.terms, projected, room + slots);
    const Vector opening = play_cover(paths, vector, smaller, larger, orders, sums);
    play_later(paths, vector, smaller, larger, opening, sums);
  };
  const PathMeans<kSums> means(paths.rows, play);
  const auto cover = [](const double* mean) {
    return CoverOutcome{mean[kShort], mean[kLeft], mean[kExpired], mean[kShortPeriods]};
  };
  const double* mean = means.of;
  return {cover(mean + kSmaller), cover(mean + kLarger),  mean[kLost],
          mean[kAnyShortage],     mean[kAllShortPeriods], moments(mean[kNeed], mean[kNeedSquared]),
          mean[kLaterExpired],    mean[kLaterLeft],       mean[kLaterCycles]};
}

// Calls `work(paths, room)`, with room for the stock twice. Short lives are made known to the
// compiler, which then keeps the stock in registers.
template <std::size_t kLife = 0, class Work>
NVCORE_INLINE auto with_known_life(OrderPaths paths, Work work) {
  if constexpr (kLife > kLongestKnownLife) {
    return work(paths, vectors(paths.scratch));
  } else {
    if (paths.terms.life != kLife) return with_known_life<kLife == 0 ? 2 : kLife + 1>(paths, work);
    Vector room[2 * (kLife + 1)];
    if (kLife > 0 && paths.terms.issue == Issue::newest) {
      paths.terms = {kLife, Issue::newest, paths.terms.has_backlog};
      return work(paths, room);
    }
    paths.terms = {kLife, Issue::oldest, paths.terms.has_backlog};
    return work(paths, room);
  }
}

void project(const OrderPaths& given, const double* stock, double backlog) {
  with_known_life(given, [&](const OrderPaths& paths, Vector* room) NVCORE_INLINE_LAMBDA {
    const std::size_t slots = paths.terms.slots();
    for (std::size_t vector = 0; vector < paths.rows * kParts; ++vector) {
      Vector owed = splat(backlog);
      for (std::size_t k = 0; k < slots; ++k) room[k] = splat(stock[k]);
      for (std::size_t t = 0; t < paths.arrival; ++t) {
        receive_and_sell(paths.terms, room, owed, splat(paths.periods[t].due),
                         demand_in(paths, t, vector));
      }
      Vector* projected = vectors(paths.projected) + vector * (slots + 1);
      for (std::size_t k = 0; k < slots; ++k) projected[k] = room[k];
      projected[slots] = owed;
    }
  });
}

OrderComparison compare(const OrderPaths& given, double smaller, double larger) {
  const double orders[] = {smaller, larger};
  return with_known_life(given, [&](const OrderPaths& paths, Vector* room) NVCORE_INLINE_LAMBDA {
    return compare_on(paths, orders, room);
  });
}

}  // namespace

const OrderKernels ordering::NVCORE_TARGET = {draw, project, compare};

}  // namespace nvcore::kernels
