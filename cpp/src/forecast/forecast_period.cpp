// How a forecast ends a period, alone or beside others. Both ways take the same steps.
#include "forecast/gather.hpp"
#include "forecast/tracker_period.hpp"
#include "kernels/wide_vectors.hpp"
#include "nvcore/detail/forecast/forecast.hpp"

namespace nvcore::adaptive {

// Returns false if the period teaches nothing.
NVCORE_INLINE bool Forecast::examine(const Observation& period, Lesson& lesson) {
  const Sale sale = read(period);
  if ((sale.censored && sale.amount == 0) || multiplier() == 0) return false;
  if (table_ && is_ordinary(0)) {
    const auto [low, high, chance] = table_->class_of(sale);
    const double below_high = high < kInfinity ? tracker_.cdf(coming_, high) : 1;
    table_revision_ += table_->learn(sale, chance, below_high - tracker_.cdf(coming_, low));
  }
  lesson.sale = sale;
  lesson.position = position_;
  lesson.prediction = &coming_;
  tracker_.examine(lesson);
  return true;
}

// Also refines the grain, if this period shows it to be too coarse.
NVCORE_INLINE Sale Forecast::read(const Observation& period) {
  double amount = period.seen < kSmallestSale ? 0 : std::min(period.seen, kLargestSale);
  // Selling all of a stock of whole packs says nothing about the grain.
  if (grain_ > 0 && !is_multiple(amount, grain_) &&
      !(period.censored && is_multiple(amount, options_.grain))) {
    grain_ = is_multiple(amount, 1) && is_multiple(grain_, 1) ? 1 : 0;
    table_.reset();
  }
  if (period.exceeded && period.seen <= period.stock) {
    amount = std::min(amount + grain_, kLargestSale);
  }
  return {amount, period.censored, grain_};
}

NVCORE_INLINE void Forecast::smooth(const Lesson& lesson) {
  tracker_.smoothing().learn(lesson.reading, coming_, tracker_.slot(position_));
}

NVCORE_INLINE void Forecast::conclude(const Lesson& lesson) {
  tracker_.conclude(lesson);
  if (is_ordinary(0)) renew_table();
  idle_ = 0;
  widens_ = true;
}

NVCORE_INLINE void Forecast::renew_table() {
  // The table ignores the season, which its test would miss on days far above the focus.
  const auto is_seasonal = [&] {
    const double effect = std::abs(coming_.factor / coming_.multiplier - 1) * tracker_.level();
    return effect > tuning::kClearSeason * coming_.spread &&
           effect > tuning::kClearSeason * tracker_.level_spread();
  };
  if (table_ && (table_->is_refuted() || (options_.season > 1 && is_seasonal()))) {
    wait_for_table_ = tuning::kWaitForTable;
    table_.reset();
  } else if (wait_for_table_ > 0) {
    --wait_for_table_;
  } else if (!table_ && has_scale() && tracker_.age() >= tuning::kAgeForTable) {
    lay_out_table();
  }
}

// A prediction must follow.
NVCORE_INLINE void Forecast::advance() {
  if (!multipliers_.empty()) multipliers_.pop_back();
  position_ = position_ + 1 < options_.season ? position_ + 1 : 0;
}

void Forecast::learn(const Observation& period) {
  kernels::with_wide_vectors([&] {
    if (Lesson lesson; examine(period, lesson)) {
      if (lesson.is_ordinary) smooth(lesson);
      conclude(lesson);
    } else {
      ++idle_;
    }
    advance();
    predict_coming();
  });
}

void Forecast::skip() {
  ++idle_;
  advance();
  predict_coming();
}

// Each step is taken for all the forecasts before the next, and two of the steps in lanes.
class Forecast::Together {
 public:
  NVCORE_INLINE static void end(std::span<const Ending> endings) {
    std::array<Member, kMostTogether> members;
    Queue to_smooth, to_predict;
    for (std::size_t i = 0; i < endings.size(); ++i) {
      const auto [forecast, period] = endings[i];
      Member& member = members[i];
      member.forecast = forecast;
      member.learns = period && forecast->examine(*period, member.lesson);
      if (member.learns && member.lesson.is_ordinary) to_smooth.add(member);
    }
    to_smooth.serve([](Member& member) NVCORE_INLINE_LAMBDA { member.forecast->smooth(member.lesson); },
                    [](Side side) NVCORE_INLINE_LAMBDA { smooth(side); });
    for (Member& member : std::span(members).first(endings.size())) {
      Forecast& forecast = *member.forecast;
      if (member.learns) {
        forecast.conclude(member.lesson);
      } else {
        ++forecast.idle_;
      }
      forecast.advance();
      member.conditions = forecast.conditions(0, 0);
      to_predict.add(member);
    }
    to_predict.serve([](Member& member) NVCORE_INLINE_LAMBDA { member.forecast->predict_coming(); },
                     [](Side side) NVCORE_INLINE_LAMBDA { predict(side); });
  }

 private:
  struct Member {
    Forecast* forecast;
    bool learns;
    Lesson lesson;
    Conditions<double> conditions;

    Slot<double>* slot() const { return forecast->tracker_.slot(forecast->position_); }
    Smoothing<double>& smoothing() const { return forecast->tracker_.smoothing(); }
  };
  using Side = std::span<Member* const, kLanes>;

  // Members that wait for one step. Those with a season and those without never share lanes.
  class Queue {
   public:
    NVCORE_INLINE void add(Member& member) {
      const bool has_season = member.forecast->options_.season > 1;
      waiting_[has_season][count_[has_season]++] = &member;
    }

    template <class Alone, class InLanes>
    NVCORE_INLINE void serve(Alone alone, InLanes in_lanes) {
      NVCORE_VECTOR_LOOP
      for (std::size_t kind = 0; kind < 2; ++kind) {
        Member** next = waiting_[kind].data();
        Member** const end = next + count_[kind];
        for (; end - next >= kFewestInLanes; next += kLanes) {
          // Spare lanes repeat a member, and so store what its own lane does.
          for (Member** spare = end; spare < next + kLanes; ++spare) *spare = *next;
          in_lanes(Side(next, kLanes));
        }
        for (; next < end; ++next) alone(**next);
      }
    }

   private:
    static constexpr std::ptrdiff_t kFewestInLanes = 4;
    static_assert(kMostTogether % kLanes == 0);

    std::array<std::array<Member*, kMostTogether>, 2> waiting_;
    std::array<std::size_t, 2> count_{};
  };

  NVCORE_INLINE static void smooth(Side side) {
    const bool has_season = side[0]->slot();
    Gathered<Smoothing> smoothing([&](auto i) { return &side[i]->smoothing(); });
    Gathered<Reading> reading([&](auto i) { return &side[i]->lesson.reading; });
    Gathered<BasicPrediction> coming([&](auto i) { return &side[i]->forecast->coming_; });
    Gathered<Slot> slot([&](auto i) { return side[i]->slot(); });
    smoothing.load().learn(reading.load(), coming.load(), has_season ? &slot.load() : nullptr);
    smoothing.store();
    if (has_season) slot.store();
  }

  NVCORE_INLINE static void predict(Side side) {
    Gathered<Estimates> now([&](auto i) { return &side[i]->smoothing().now; });
    Gathered<BasicPrediction> coming([&](auto i) { return &side[i]->forecast->coming_; });
    Gathered<Slot> slot([&](auto i) { return side[i]->slot(); });
    Conditions<Lanes> conditions;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      in_lane(conditions.multiplier, lane) = side[lane]->conditions.multiplier;
      in_lane(conditions.widening, lane) = side[lane]->conditions.widening;
      in_lane(conditions.grain, lane) = side[lane]->conditions.grain;
    }
    coming.lanes() = now.load().predict(conditions, side[0]->slot() ? &slot.load() : nullptr);
    coming.store();
  }
};

void Forecast::end_together(std::span<const Ending> endings) {
  kernels::with_wide_vectors([&] { Together::end(endings); });
}

}  // namespace nvcore::adaptive
