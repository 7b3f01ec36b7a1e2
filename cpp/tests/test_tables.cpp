// A table's items share vector lanes. Each must come out as if it had been learned alone.
#include <cmath>
#include <numeric>

#include "forecast/effects/by_date.hpp"
#include "forecast/effects/model_period.hpp"
#include "nvcore/vector_target.hpp"
#include "testing.hpp"

using namespace nvcore;
using namespace nvcore::effects;
using namespace nvcore::testing;

namespace {

// Weekly periods reach the second year soon. Items start late, end early, pause, jump, sell out,
// and may have no rows at all.
class UntidyTable {
 public:
  static constexpr std::size_t kItems = 21;
  static constexpr std::int32_t kPeriods = 130;

  UntidyTable(std::size_t season, std::vector<std::size_t> sample)
      : layout_{.items = kItems,
                .season = season,
                .days_per_period = 7,
                .features = {{Feature::Kind::price}, {Feature::Kind::flag, true}},
                .groupings = {{{}, 3}},
                .sample = std::move(sample)} {
    for (std::size_t item = 0; item < kItems; ++item) {
      layout_.groupings[0].group_of.push_back(static_cast<std::int32_t>(item % 4) - 1);
      for (std::int32_t t = 0; t < kPeriods; ++t) add_period(item, t);
      bounds_.push_back(std::ssize(amount_));
    }
    for (std::int64_t t = 0; t < kPeriods; ++t) days_.push_back(19'000 + 7 * t);
  }

  Table view() const {
    const auto column = [](const std::vector<double>& values) {
      return Column{values.data(), 1 - kPeriods, kPeriods, 1, kPeriods};
    };
    return {layout_,
            bounds_,
            period_,
            amount_,
            std::span(censored_).first(amount_.size()),
            days_,
            1 - kPeriods,
            {column(price_), column(promotion_)}};
  }

 private:
  bool chance(double probability) { return generator_.uniform() < probability; }

  void add_period(std::size_t item, std::int32_t t) {
    const double price = 1 + generator_.uniform(), promotion = chance(0.2);
    price_.push_back(chance(0.1) ? kNone : chance(0.01) ? 1e9 : price);
    promotion_.push_back(promotion);
    const bool is_listed = item != 9 && (item % 5 != 3 || t > 40) && (item % 7 != 4 || t < 100);
    if (!is_listed || (t > 0 && chance(0.1))) return;
    const double year = 1 + 0.5 * std::sin(t * 0.1208), jump = item % 3 == 1 && t > 70 ? 5 : 1;
    const double mean = std::pow(1.3, item) * year * jump * (1 + promotion) / price;
    const bool is_away = item % 6 == 2 && t > 60 && t < 85;
    double demand = is_away ? 0 : mean * (0.6 + 0.2 * (t % 3) + 0.6 * generator_.uniform());
    if (item % 4 != 2) demand = std::floor(demand);
    const double stock = chance(0.03) ? 0 : std::ceil(1.4 * mean / jump);
    censored_[amount_.size()] = demand >= stock;
    amount_.push_back(std::min(demand, stock));
    period_.push_back(t + 1 - kPeriods);
  }

  Layout layout_;
  Generator generator_{5};
  std::vector<std::int64_t> bounds_{0}, days_;
  std::vector<std::int32_t> period_;
  std::vector<double> amount_, price_, promotion_;
  std::array<bool, kItems * kPeriods> censored_{};
};

Adaptive new_policy(const Table& table, std::size_t item) {
  return Adaptive(Costs(1, 3), {.season = table.layout.season,
                                .initial = item % 3 == 0 ? std::optional(4.0) : std::nullopt});
}

LearnedTable learned_in_lanes(const Table& table) {
  const auto new_one = [&](std::size_t item) { return new_policy(table, item); };
  return learn_table(table, new_one, Column{}, 2, {});
}

std::vector<float> multipliers_one_by_one(const Table& table) {
  Model<double> model(table.layout);
  std::vector<float> multipliers(table.amount.size());
  std::vector<std::size_t> rows(table.bounds.begin(), table.bounds.end());
  for (std::int64_t period = table.first_period; period <= 0; ++period) {
    const Outlook outlook = model.outlooks(moments(table, period, 1)).front();
    for (std::size_t bundle = 0; bundle < table.layout.items; ++bundle) {
      const std::size_t item = model.bundles()[bundle].items[0];
      std::size_t& row = rows[item];
      if (row == table.end_row(item) || table.period[row] != period) {
        model.learn(bundle, table.columns, outlook, {kNone, 0});
        continue;
      }
      const Record<double> record{table.amount[row], table.censored[row] ? 1.0 : 0};
      multipliers[row++] = static_cast<float>(model.learn(bundle, table.columns, outlook, record));
    }
    model.end_period(outlook.moment);
    if (!model.is_due_a_refit()) continue;
    const SharedFit& shared = model.refit_shared();
    for (std::size_t bundle = 0; bundle < table.layout.items; ++bundle)
      model.refit_own(bundle, shared);
  }
  return multipliers;
}

Adaptive stepped(const Table& table, std::size_t item, std::span<const float> multipliers) {
  Adaptive policy = new_policy(table, item);
  std::size_t row = table.first_row(item);
  for (std::int32_t period = table.period[row]; period <= 0; ++period) {
    if (row == table.end_row(item) || table.period[row] != period) {
      policy.skip();
      continue;
    }
    policy.forecast().set_multipliers(std::array<double, 1>{multipliers[row]});
    policy.commit(without_stock(table.amount[row], table.censored[row]));
    ++row;
  }
  return policy;
}

}  // namespace

TEST(policies_in_lanes_equal_policies_stepped_alone) {
  for (const std::string& target : vector_targets()) {
    set_vector_target(target);
    for (const std::size_t season : {1, 3}) {
      const UntidyTable data(season, {20, 0, 3, 5, 6, 7, 11, 12, 13, 14, 15, 16, 17});
      const Table table = data.view();
      const LearnedTable learned = learned_in_lanes(table);
      for (std::size_t item = 0; item < UntidyTable::kItems; ++item) {
        if (table.first_row(item) == table.end_row(item)) continue;
        trying(target + ", season " + std::to_string(season) + ", item " + std::to_string(item));
        CHECK(learned.policies[item]->to_json() ==
              stepped(table, item, learned.multipliers).to_json());
      }
    }
  }
}

// Sums over a sample of one bundle run in the same order both ways.
TEST(effects_in_lanes_equal_effects_learned_one_by_one) {
  for (const std::string& target : vector_targets()) {
    trying(target);
    set_vector_target(target);
    const UntidyTable data(3, {20, 0, 3, 7, 11, 12, 16});
    const std::vector<float> expected = multipliers_one_by_one(data.view());
    CHECK(std::ranges::max(expected) > 1.5 && std::ranges::min(expected) < 0.7);
    CHECK(learned_in_lanes(data.view()).multipliers == expected);
  }
}

TEST(a_sample_of_several_bundles_differs_only_by_rounding) {
  std::vector<std::size_t> all(UntidyTable::kItems);
  std::iota(all.begin(), all.end(), 0);
  const UntidyTable data(3, all);
  const auto is_close = [](float a, float b) { return std::abs(a - b) <= 1e-6 * b; };
  CHECK(std::ranges::equal(learned_in_lanes(data.view()).multipliers,
                           multipliers_one_by_one(data.view()), is_close));
}

TEST(the_exponential_has_thirteen_digits) {
  CHECK(exponential(0.0) == 1);
  for (double x = -3; x <= 3; x += 1. / 128)
    CHECK(std::abs(exponential(x) / std::exp(x) - 1) < 1e-13);
}
