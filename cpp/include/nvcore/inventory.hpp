// One item's stock, on hand and on order, with the terms on which it is bought and kept.
//
// In a period, what is due arrives; an order is placed; demand is met; and stock at the end of its
// life expires. An Inventory is the state between two periods. A call that throws changes nothing.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nvcore/costs.hpp"
#include "nvcore/detail/period.hpp"

namespace nvcore {

class Field;
class Json;

class Inventory {
 public:
  static constexpr std::string_view kName = "Inventory";
  // The longest lead time, shelf life, pattern of order days, and list of open orders.
  static constexpr std::int64_t kMaxPeriods = 10'000;

  struct Options {
    std::int64_t lead_time = 0;                // an order in period t sells from t + lead_time
    std::optional<std::int64_t> shelf_life{};  // periods in which a unit can be sold
    Issue issue = Issue::oldest;
    bool backlog = false;            // whether unmet demand waits
    std::vector<bool> order_days{};  // repeats, from the coming period; empty for every period
    double min_order = 0;
    double on_hand = 0;              // with its whole life ahead; negative for a backlog
    std::vector<double> on_order{};  // [k] can be sold from k periods after the coming one
    // Instead of on_hand, with a shelf life: [k] expires k periods after the coming one.
    std::vector<double> expiring{};

    bool operator==(const Options&) const = default;
  };

  Inventory();
  explicit Inventory(Options options);
  explicit Inventory(Leftovers leftovers, double on_hand = 0);

  // Plays a period. The order must be 0, or at least min_order() on an order day.
  Period step(double order, double demand);
  // The same, with the order that order_up_to() gives.
  Period step(UpTo<double> decision, double demand);

  // The least order allowed now that brings position() to `level`, or 0 on a day without orders.
  double order_up_to(double level) const;
  // What the coming period's demand could be met from, after this order.
  double stock_after(double order) const;

  std::size_t lead_time() const { return lead_time_; }
  std::optional<std::size_t> shelf_life() const {
    return ages_ ? std::optional(stock_.size()) : std::nullopt;
  }
  Issue issue() const { return issue_; }
  bool has_backlog() const { return has_backlog_; }
  double min_order() const { return min_order_; }
  // The length of the pattern of order days, which is 1 if every period is one.
  std::size_t order_cycle() const { return order_days_.size(); }
  bool can_order(std::size_t ahead = 0) const {
    return order_days_[(order_day_ + ahead) % order_days_.size()];
  }
  // The periods from an order `ahead` periods after the coming one to the next chance to order.
  std::size_t review_period(std::size_t ahead = 0) const;

  // Units in stock, or minus the backlog.
  double on_hand() const;
  // Stock as meet_demand_and_age() takes it, or one entry if it keeps for ever.
  std::span<const double> by_life() const { return stock_; }
  // As in Options, with at least lead_time() entries.
  std::span<const double> on_order() const { return due_; }
  // On hand and on order.
  double position() const;
  // Whether it stays in whole units for as long as orders and demand do.
  bool is_whole() const;

  // Which of the papers' inventories this is, if any.
  std::optional<Leftovers> leftovers() const;
  // Whether it was asked for as Leftovers, under which every policy tops up to its level.
  bool is_from_leftovers() const { return from_leftovers_; }
  // The rates that apply here. With prices, an unsold unit costs nothing until it expires.
  Costs rates(const Costs& costs) const;

  // The options that build a copy of it as it now stands.
  Options options() const;
  bool operator==(const Inventory& other) const { return options() == other.options(); }

  Json save() const;
  static Inventory read(const Field& saved);
  std::string to_json() const;
  static Inventory from_json(std::string_view text);

 private:
  bool is_instant() const;
  void check_order(double order) const;

  std::size_t lead_time_;
  bool ages_;
  Issue issue_;
  bool has_backlog_;
  double min_order_;
  std::vector<bool> order_days_;
  bool from_leftovers_ = false;

  std::size_t order_day_ = 0;  // the coming period's place in order_days_
  std::vector<double> stock_;
  std::vector<double> due_;
  double backlog_ = 0;
};

}  // namespace nvcore
