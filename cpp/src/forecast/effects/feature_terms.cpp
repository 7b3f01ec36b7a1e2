#include "forecast/effects/feature_terms.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "forecast/effects/tuning.hpp"

namespace nvcore::effects {
namespace {

// Fourth powers of a number are summed, and must stay finite.
constexpr double kLargestNumber = 1e30;

bool has_word(std::string_view name, std::initializer_list<std::string_view> words) {
  std::string lower(name);
  for (char& letter : lower) letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
  return std::ranges::any_of(words, [&](auto word) { return lower.find(word) != lower.npos; });
}

}  // namespace

bool names_a_price(std::string_view name) {
  return has_word(name, {"price", "preis", "prix", "precio", "prezzo", "prijs"});
}

bool names_a_holiday(std::string_view name) {
  return has_word(name, {"holiday", "event", "closed", "feiertag", "ferie", "festiv"});
}

FeatureTerms::FeatureTerms(const Layout& layout)
    : features_(layout.features), categories_(features_.size()) {
  using enum Feature::Kind;
  for (std::size_t feature = 0; feature < features_.size(); ++feature) {
    const auto [kind, acts_early] = features_[feature];
    const auto add = [&, plain = terms_.size()](Role role) {
      terms_.push_back({role, feature, plain});
    };
    add(Role::plain);
    if (kind != flag) add(kind == category ? Role::category : Role::square);
    add(Role::previous);
    if (acts_early) add(Role::next);
    if (layout.season > 1 && (kind == flag || kind == category)) add(Role::by_weekday);
  }
  widest_.resize(terms_.size());
}

std::vector<Prior> FeatureTerms::priors() const {
  std::vector<Prior> priors;
  for (const Term& term : terms_) {
    const bool is_main = term.role == Role::plain || term.role == Role::category;
    priors.push_back({is_main ? tuning::kMainThreshold : tuning::kDetailThreshold,
                      term.role == Role::category ? 1 : kNone});
  }
  return priors;
}

std::vector<double> FeatureTerms::first_usual() const {
  std::vector<double> usual;
  for (const Term& term : terms_) {
    const Feature::Kind kind = features_[term.feature].kind;
    usual.push_back(kind == Feature::Kind::flag || kind == Feature::Kind::category ? 0 : kNone);
  }
  return usual;
}

// A price enters by its logarithm, so only its ratio to the item's usual price counts.
double FeatureTerms::scaled(std::size_t feature, double value) const {
  if (std::isnan(value)) return value;
  switch (features_[feature].kind) {
    case Feature::Kind::price:
      return value > 0 ? std::log(value) : kNone;
    case Feature::Kind::category:
      return value > 0;
    default:
      return std::clamp(value, -kLargestNumber, kLargestNumber);
  }
}

void FeatureTerms::write(const Context& context, double weekday, ByTerm usual,
                         OneLane<double> terms) const {
  const auto& [columns, outlook, item] = context;
  const std::int64_t period = outlook.moment.period;
  for (std::size_t j = 0; j < terms_.size(); ++j) {
    const auto [role, feature, plain] = terms_[j];
    const Column& column = columns[feature];
    switch (role) {
      case Role::plain:
        terms[j] = scaled(feature, column.at(item, period));
        break;
      case Role::square:
        terms[j] = (terms[plain] - usual[plain]) * (terms[plain] - usual[plain]);
        break;
      case Role::category: {
        const std::vector<double>& errors = outlook.categories[feature];
        const double code = column.at(item, period);
        const bool is_seen = code >= 0 && code < static_cast<double>(errors.size());
        terms[j] = is_seen ? errors[static_cast<std::size_t>(code)] : std::isnan(code) ? kNone : 0;
        break;
      }
      case Role::previous:
        terms[j] = scaled(feature, column.at(item, period - 1));
        break;
      case Role::next:
        terms[j] = scaled(feature, column.at(item, period + 1));
        break;
      case Role::by_weekday:
        terms[j] = terms[plain] * (weekday - 1);
    }
  }
}

std::array<double, 3> FeatureTerms::effect(std::size_t feature, double value, ByTerm usual,
                                           ByTerm coefficients) const {
  std::array<double, 3> effect{};
  const double x = scaled(feature, value);
  for (std::size_t j = 0; j < terms_.size(); ++j) {
    if (terms_[j].feature != feature || std::isnan(x)) continue;
    const double deviation = x - usual[terms_[j].plain];
    if (terms_[j].role == Role::next) effect[0] += coefficients[j] * deviation;
    if (terms_[j].role == Role::plain) effect[1] += coefficients[j] * deviation;
    if (terms_[j].role == Role::square) effect[1] += coefficients[j] * deviation * deviation;
    if (terms_[j].role == Role::previous) effect[2] += coefficients[j] * deviation;
    if (terms_[j].role == Role::category) {
      effect[1] += coefficients[j] * category_error(feature, static_cast<std::size_t>(value));
    }
  }
  return effect;
}

double FeatureTerms::category_error(std::size_t feature, std::size_t code) const {
  const Category& category = categories_[feature];
  if (code >= category.sums.size()) return 0;
  return category.sums[code] / (category.weights[code] + tuning::kCellPrior);
}

void FeatureTerms::describe(Outlook& outlook) const {
  for (const double widest : widest_)
    outlook.farthest.push_back(tuning::kMostExtrapolation * widest);
  outlook.categories.resize(features_.size());
  for (std::size_t feature = 0; feature < features_.size(); ++feature) {
    for (std::size_t code = 0; code < categories_[feature].sums.size(); ++code) {
      outlook.categories[feature].push_back(category_error(feature, code));
    }
  }
}

void FeatureTerms::add(const Context& context, const Residuals<double>& residuals,
                       ByTerm deviations, ByTerm coefficients) {
  for (std::size_t j = 0; j < terms_.size(); ++j) {
    widest_[j] = std::max(widest_[j], std::abs(deviations[j]));
    if (terms_[j].role != Role::category) continue;
    const std::size_t feature = terms_[j].feature;
    const double value = context.columns[feature].at(context.item, context.outlook.moment.period);
    if (!(value >= 0)) continue;
    const auto code = static_cast<std::size_t>(value);
    reserve_codes(feature, code + 1);
    // The error as it would have been without this term.
    const double weight = residuals.robust_weight;
    categories_[feature].today[code].add(
        {weight, residuals.error.sum + weight * coefficients[j] * deviations[j]});
  }
}

void FeatureTerms::end_period() {
  for (Category& category : categories_) {
    for (std::size_t code = 0; code < category.today.size(); ++code) {
      if (category.today[code].weight == 0) continue;
      const Mean error = category.today[code].as_one_period(tuning::kCalendarSize);
      const double kept = 1 - error.weight / tuning::kMemoryInDays;
      category.weights[code] = kept * category.weights[code] + error.weight;
      category.sums[code] = kept * category.sums[code] + error.sum;
      category.today[code] = {};
    }
  }
}

void FeatureTerms::reserve_codes(std::size_t feature, std::size_t count) {
  Category& category = categories_[feature];
  if (count <= category.sums.size()) return;
  category.weights.resize(count);
  category.sums.resize(count);
  category.today.resize(count);
}

void FeatureTerms::visit(const StateVisitor& visitor) {
  visitor("widest_deviations", widest_, 0);
  for (std::size_t feature = 0; feature < features_.size(); ++feature) {
    if (features_[feature].kind != Feature::Kind::category) continue;
    visitor("category_weights_" + std::to_string(feature), categories_[feature].weights, 0);
    visitor("category_sums_" + std::to_string(feature), categories_[feature].sums, -kInfinity);
  }
}

}  // namespace nvcore::effects
