// The model of effects for one policy on its own, which has features but no dates.
#pragma once

#include <memory>
#include <span>

#include "nvcore/detail/forecast/forecast.hpp"
#include "nvcore/features.hpp"

namespace nvcore::effects {

// It is empty, and costs nothing, until it is first given features. Those fix the names.
class ItemEffects {
 public:
  ItemEffects();
  ItemEffects(const ItemEffects& other);
  ItemEffects(ItemEffects&&) noexcept;
  ItemEffects& operator=(ItemEffects other) noexcept;
  ~ItemEffects();

  explicit operator bool() const { return state_ != nullptr; }
  // Refuses to go on if features have been used, and the coming period has none.
  void require_features() const {
    if (state_) check_coming();
  }

  // Sets the features of the coming period and those after it, and the forecast's multipliers. In
  // a history, which is learned at once, a null is a skipped period. A throw changes nothing.
  void expect(std::span<const Features* const> periods, bool is_history, std::size_t season,
              adaptive::Forecast& forecast);
  // Call it once the forecast has moved on. `period` is null if it was skipped.
  void end_period(const Observation* period, adaptive::Forecast& forecast);

  Json save() const;
  void restore(const Field& saved, std::size_t season, adaptive::Forecast& forecast);

 private:
  class State;
  void check_coming() const;

  std::unique_ptr<State> state_;
};

}  // namespace nvcore::effects
