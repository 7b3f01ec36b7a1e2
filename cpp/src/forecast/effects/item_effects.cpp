#include "nvcore/detail/effects/item_effects.hpp"

#include <algorithm>
#include <cmath>

#include "forecast/effects/feature_codes.hpp"
#include "forecast/effects/model.hpp"

namespace nvcore::effects {
namespace {

constexpr std::size_t kMostPeriodsAhead = 366;

}  // namespace

class ItemEffects::State {
 public:
  State(FeatureCodes codes, std::size_t season)
      : codes_(std::move(codes)),
        model_({.season = season, .features = codes_.features()}),
        rows_(codes_.size(), kNone) {}

  std::size_t periods_ahead() const { return rows_.size() / codes_.size() - previous_ - 1; }

  void expect(std::span<const Features* const> periods, bool is_history) {
    FeatureCodes codes = codes_;
    std::vector<double> rows(row(previous_), row(previous_ + 1));
    for (const Features* period : periods) {
      if (period) codes.append(*period, rows);
      if (!period) rows.resize(rows.size() + codes.size(), kNone);
    }
    codes_ = std::move(codes);
    rows_ = std::move(rows);
    previous_ = 0;
    is_history_ = is_history;
  }

  void end_period(const Observation* period, adaptive::Forecast& forecast) {
    if (periods_ahead() == 0) rows_.resize(rows_.size() + codes_.size(), kNone);
    const Outlook outlook = outlooks(1, forecast, -1).front();
    const double base = model_.usual_multiplier(0);
    if (period) model_.learn(0, columns(), outlook, {period->seen, period->censored ? 1.0 : 0});
    model_.end_period(outlook.moment);
    if (model_.is_due_a_refit()) model_.refit_own(0, model_.refit_shared());
    // The forecast takes 1 for a period without features, so 1 must mean their usual values.
    if (model_.usual_multiplier(0) != base) forecast.rescale(model_.usual_multiplier(0) / base);
    ++previous_;
    if (periods_ahead() == 0) expect({}, false);
  }

  void set_multipliers(adaptive::Forecast& forecast) const {
    const std::size_t count = is_history_ ? 1 : periods_ahead();
    std::vector<double> multipliers;
    model_.multipliers(0, columns(), outlooks(count, forecast, 0), multipliers);
    for (double& multiplier : multipliers) multiplier /= model_.usual_multiplier(0);
    forecast.set_multipliers(multipliers);
  }

  Json save() const {
    Json::Object learned;
    Model<double> model = model_;
    reserve_codes(model);
    model.visit([&](std::string_view name, std::span<double> values, double) {
      learned.emplace(name, std::vector(values.begin(), values.end()));
    });
    return Json::object({{"features", codes_.save()},
                         {"values", std::vector(row(previous_), rows_.end())},
                         {"learned", std::move(learned)}});
  }

  void restore(const Field& saved) {
    reserve_codes(model_);
    model_.visit([&](std::string_view name, std::span<double> values, double least) {
      const Field field = saved["learned"][name];
      const std::vector<double> numbers = field.numbers();
      const auto is_valid = [&](double x) { return std::isnan(least) || x >= least; };
      field.require(numbers.size() == values.size() && std::ranges::all_of(numbers, is_valid) &&
                        std::ranges::none_of(numbers, [](double x) { return std::isinf(x); }),
                    std::to_string(values.size()) + " numbers within their bounds");
      std::ranges::copy(numbers, values.begin());
    });
    rows_ = saved["values"].numbers();
    const std::size_t size = codes_.size();
    bool is_valid = !rows_.empty() && rows_.size() % size == 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const auto codes = static_cast<double>(codes_.codes(i % size));
      is_valid &= !std::isinf(rows_[i]) && !(codes > 0 && rows_[i] >= codes);
    }
    saved["values"].require(is_valid, "a value of each feature for one period or more");
  }

 private:
  std::vector<double>::const_iterator row(std::size_t index) const {
    return rows_.begin() + static_cast<std::ptrdiff_t>(index * codes_.size());
  }

  // The coming period is number 0.
  std::vector<Column> columns() const {
    std::vector<Column> columns;
    for (std::size_t feature = 0; feature < codes_.size(); ++feature) {
      columns.push_back({&*row(previous_) + feature, -1,
                         static_cast<std::int64_t>(periods_ahead() + 1),
                         static_cast<std::ptrdiff_t>(codes_.size()), 0});
    }
    return columns;
  }

  // `lag` is -1 once the forecast has moved on to the next period.
  std::vector<Outlook> outlooks(std::size_t count, const adaptive::Forecast& forecast,
                                int lag) const {
    const std::size_t season = model_.layout().season;
    std::vector<Moment> moments(count);
    for (std::size_t ahead = 0; ahead < count; ++ahead) {
      moments[ahead].period = static_cast<std::int64_t>(ahead);
      moments[ahead].position = forecast.position(ahead + (lag < 0 ? season - 1 : 0));
    }
    return model_.outlooks(moments);
  }

  void reserve_codes(Model<double>& model) const {
    for (std::size_t feature = 0; feature < codes_.size(); ++feature) {
      model.reserve_codes(feature, codes_.codes(feature));
    }
  }

  FeatureCodes codes_;
  Model<double> model_;
  std::vector<double> rows_;  // a row per period
  std::size_t previous_ = 0;  // the row of the period before the coming one
  bool is_history_ = false;   // nothing will be asked about the periods ahead
};

ItemEffects::ItemEffects() = default;
ItemEffects::ItemEffects(const ItemEffects& other)
    : state_(other ? std::make_unique<State>(*other.state_) : nullptr) {}
ItemEffects::ItemEffects(ItemEffects&&) noexcept = default;
ItemEffects::~ItemEffects() = default;

ItemEffects& ItemEffects::operator=(ItemEffects other) noexcept {
  state_ = std::move(other.state_);
  return *this;
}

void ItemEffects::check_coming() const {
  if (state_->periods_ahead() > 0) return;
  throw std::invalid_argument(
      "this policy has learned from features, so it needs the coming period's to order");
}

void ItemEffects::expect(std::span<const Features* const> periods, bool is_history,
                         std::size_t season, adaptive::Forecast& forecast) {
  check_between("the number of periods with features", static_cast<double>(periods.size()), 1,
                is_history ? kMaxWhole : kMostPeriodsAhead);
  if (state_) {
    state_->expect(periods, is_history);
  } else {
    State first(FeatureCodes(periods), season);
    first.expect(periods, is_history);
    state_ = std::make_unique<State>(std::move(first));
  }
  state_->set_multipliers(forecast);
}

void ItemEffects::end_period(const Observation* period, adaptive::Forecast& forecast) {
  state_->end_period(period, forecast);
  state_->set_multipliers(forecast);
}

Json ItemEffects::save() const { return state_->save(); }

void ItemEffects::restore(const Field& saved, std::size_t season, adaptive::Forecast& forecast) {
  state_ = std::make_unique<State>(FeatureCodes(saved["features"]), season);
  state_->restore(saved);
  state_->set_multipliers(forecast);
}

}  // namespace nvcore::effects
