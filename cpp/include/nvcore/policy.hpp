// What every single-item policy offers. A call that throws leaves the policy as it was.
#pragma once

#include <cmath>
#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/detail/parallel.hpp"
#include "nvcore/detail/records.hpp"
#include "nvcore/detail/replications.hpp"
#include "nvcore/feedback.hpp"
#include "nvcore/inventory.hpp"
#include "nvcore/json.hpp"
#include "nvcore/random.hpp"

namespace nvcore {

// Past periods, oldest first. With neither `stock` nor `sold_out`, sales are demand.
struct History {
  std::span<const double> sales{};
  std::span<const double> stock{};
  std::span<const bool> sold_out{};
  std::span<const double> gaps{};  // the number of periods skipped before each
};

// Refuses gaps that are not whole, too long, or of another length than `periods`.
void check_gaps(std::span<const double> gaps, std::size_t periods);

class Policy {
 public:
  virtual ~Policy() = default;

  // Units to order: the level less the stock on hand. The level holds until the period ends.
  double order(double on_hand = 0) {
    check_quantity("on_hand", on_hand, units_);
    stock_ = stock_at(held_level(), on_hand);
    return stock_ - on_hand;
  }

  // Units to order for this inventory, which counts what is on order and keeps to its terms.
  double order(const Inventory& inventory);

  // Ends the period. `stock` defaults to what order() led to. Divisible sales that are the stock
  // to a few decimals count as a sell-out.
  void observe(double sales, std::optional<double> lost = {}, std::optional<double> stock = {}) {
    commit(prepare(sales, lost, stock));
  }
  // The same with a flag for whether any sales were lost, which says nothing of how many.
  void observe(double sales, std::same_as<bool> auto any_lost, std::optional<double> stock = {}) {
    commit(prepare_flagged(sales, any_lost, stock));
  }

  // observe() in two halves, for a caller that must update many policies or none: prepare()
  // makes every check and changes nothing, and commit() refuses nothing that it returned.
  Observation prepare(double sales, std::optional<double> lost, std::optional<double> stock) const {
    if (!stock && !has_ordered()) [[unlikely]]
      refuse_unordered();
    const double available = stock.value_or(stock_);
    return prepare_exact(unrounded_sales(sales, available, units_), lost, available, feedback_);
  }
  Observation prepare_flagged(double sales, bool any_lost, std::optional<double> stock) const;
  // For figures that have not been rounded, and that `shown` has censored.
  Observation prepare_exact(double sales, std::optional<double> lost, double stock,
                            Feedback shown) const {
    const Observation period = checked_period(sales, lost, stock, shown);
    check(period);
    return period;
  }
  void commit(const Observation& period) {
    learn(period);
    end_period();
  }

  // Time passes and nothing is learned.
  void skip() {
    pass_time();
    end_period();
  }

  // Learns from periods that the policy did not decide. A held level is dropped.
  void fit(const History& history, const Watcher& watcher = {});

  // Steps through `demand`, censored by the feedback, and returns each period's stock. `gaps` is
  // as in History, and stock is kept across a gap.
  std::vector<double> run(std::span<const double> demand, Leftovers leftovers = Leftovers::perish,
                          double on_hand = 0, std::span<const double> gaps = {});
  // The same from a copy of any inventory. The watcher's unit of work is a period.
  std::vector<double> run(std::span<const double> demand, const Inventory& inventory,
                          std::span<const double> gaps = {}, const Watcher& watcher = {});

  // Forgets everything. Without a seed, a randomised policy starts again from its own.
  virtual void reset(std::optional<std::uint64_t> seed = {}) = 0;

  // Keeps what was learned, drops a held level and draws from `generator` from now on.
  void reseed(const Generator& generator) {
    use_generator(generator);
    level_ = stock_ = kNone;
  }

  // The versioned saved state, which from_json() in saved_state.hpp restores.
  std::string to_json() const;

  virtual std::unique_ptr<Policy> clone() const = 0;
  virtual std::string_view name() const = 0;
  // The options, as make_policy() takes them.
  virtual Json config() const = 0;
  // What has been learned, as to_json() stores it.
  Json state() const { return save(); }

  const Costs& costs() const { return costs_; }
  Feedback feedback() const { return feedback_; }
  // Whether quantities passed in must be whole.
  Units units() const { return units_; }
  // Whether every level chosen is a whole number.
  virtual bool has_whole_levels() const { return units_ == Units::whole; }
  // Periods observed, fitted or skipped.
  std::int64_t periods() const { return periods_; }
  bool has_ordered() const { return !std::isnan(stock_); }

  // The rest is for the simulator, the replay loop and Batch.

  // Refuses an inventory that it cannot order for.
  void check_terms(const Inventory& inventory) const;
  // Whether all it does for this inventory is to order up to its level.
  virtual bool tops_up(const Inventory&) const { return true; }
  // This period's level, which is chosen when first asked for.
  double held_level() {
    if (std::isnan(level_)) level_ = choose();
    return level_;
  }
  // The level and stock that are held, or NaN.
  double chosen_level() const { return level_; }
  double ordered_stock() const { return stock_; }
  bool caps_orders() const { return largest_order_ < kInfinity; }
  // The stock that order(on_hand) leads to at this level.
  double stock_at(double level, double on_hand) const {
    return std::min(std::max(level, on_hand), on_hand + largest_order_);
  }
  // Makes it as if an order had led to this level and stock. Either may be NaN, for none.
  void hold(double level, double stock) {
    level_ = level;
    stock_ = stock;
  }
  // Moves from a clone of this policy.
  virtual void take_state_of(Policy& other) = 0;

  // Whether play() applies. It steps through demand that is known to be valid.
  bool plays_blocks(const Inventory& inventory) const {
    return inventory.leftovers() && inventory.on_hand() >= 0 && tops_up(inventory);
  }
  virtual void play(const PeriodBlock& block) = 0;
  // Whether lanes() exists, and kLanes copies that share vector registers.
  virtual bool has_lanes() const { return false; }
  virtual std::unique_ptr<Replications> lanes(std::span<const Generator, kLanes>) const {
    return nullptr;
  }

 protected:
  Policy(const Costs& costs, Feedback feedback, Units units, double largest_order = kInfinity)
      : largest_order_(largest_order), feedback_(feedback), units_(units), costs_(costs) {}
  Policy(const Policy&) = default;
  Policy& operator=(const Policy&) = default;

  void end_period() {
    level_ = stock_ = kNone;
    ++periods_;
  }

 private:
  template <class>
  friend class PolicyBase;
  friend class PolicyAgent;
  friend std::unique_ptr<Policy> read_policy(const Field& saved);

  // A policy implements these four...
  virtual double choose() = 0;
  virtual void learn(const Observation& period) = 0;
  virtual Json save() const = 0;
  // Called on a new object. It must refuse any state that the other methods cannot run on.
  virtual void restore(const Field& state) = 0;

  // ...and these where they apply. Only check() may refuse a period: learn() must not.
  virtual void check(const Observation&) const {}
  virtual void pass_time() {}
  virtual void use_generator(const Generator&) {}
  // Whether a restored, held level is one that this policy could have chosen.
  virtual bool could_choose(double) const { return true; }
  // By default a lead time is refused, since a level for one period cannot cover it.
  virtual void check_inventory(const Inventory& inventory) const;
  // The order where tops_up() is false. It must keep to the inventory's terms, and give the same
  // answer if asked again.
  virtual double choose_order(const Inventory& inventory) {
    return inventory.order_up_to(held_level());
  }

  void play_blocks(std::span<const double> demand, const Inventory& inventory,
                   std::span<const double> gaps, std::span<double> stock, const Heartbeat& beat);
  Observation checked_period(double sales, std::optional<double> lost, double stock,
                             Feedback shown) const {
    check_quantity("stock", stock, units_);
    const double missed = lost ? check_quantity("lost", *lost, units_) : 0;
    check_quantity("sales", sales, units_);
    const double slack = units_ == Units::real ? stock * kStockRounding : 0;
    const bool sold_out = sales >= stock - slack;
    if (sales > stock + slack || (missed > 0 && !sold_out) ||
        (!lost && shown.visible() > 0 && sold_out)) [[unlikely]]
      refuse_period(sales, missed, stock, sold_out);
    return censor(level_, stock, sales, missed, shown, units_);
  }
  Observation past_period(const History& history, std::size_t index) const;
  [[noreturn]] static void refuse_unordered();
  [[noreturn]] static void refuse_period(double sales, double lost, double stock, bool sold_out);

  double level_ = kNone;
  double stock_ = kNone;
  std::int64_t periods_ = 0;
  double largest_order_;
  Feedback feedback_;
  Units units_;
  Costs costs_;
};

}  // namespace nvcore
