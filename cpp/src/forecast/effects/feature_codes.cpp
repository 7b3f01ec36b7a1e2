#include "forecast/effects/feature_codes.hpp"

#include <algorithm>
#include <cmath>

namespace nvcore::effects {
namespace {

using Kind = Feature::Kind;

constexpr const char* kKindNames[] = {"number", "flag", "price", "category"};

std::string quoted_name(const std::string& name) { return "the feature " + Json(name).dump(); }

Kind kind_of(const std::string& name, std::span<const Features* const> periods) {
  for (const Features* period : periods) {
    if (!period || !period->contains(name)) continue;
    const auto& value = period->at(name).value;
    if (std::holds_alternative<bool>(value)) return Kind::flag;
    if (std::holds_alternative<std::string>(value)) return Kind::category;
    const double number = std::get<double>(value);
    if (number <= 0) return Kind::number;
    if (number > 0) break;
  }
  return names_a_price(name) ? Kind::price : Kind::number;
}

}  // namespace

FeatureCodes::FeatureCodes(std::span<const Features* const> periods) {
  const Features& first = **std::ranges::find_if(periods, std::identity{});
  check_between("the number of features", static_cast<double>(first.size()), 1, kMostFeatures);
  for (const auto& [name, value] : first) {
    entries_.push_back({name, kind_of(name, periods)});
    if (entries_.back().kind == Kind::category) entries_.back().labels = {""};
  }
}

FeatureCodes::FeatureCodes(const Field& saved) {
  for (const Field& entry : saved.items()) {
    const std::size_t kind =
        entry["kind"].choice({kKindNames[0], kKindNames[1], kKindNames[2], kKindNames[3]});
    entries_.push_back({entry["name"].text(), static_cast<Kind>(kind)});
    std::vector<std::string>& labels = entries_.back().labels;
    for (const Field& label : entry["labels"].items()) labels.push_back(label.text());
    entry["labels"].require(labels.empty() != (entries_.back().kind == Kind::category),
                            "given for a category, and for nothing else");
  }
  saved.require(size() >= 1 && size() <= kMostFeatures, "a list of features");
}

std::vector<Feature> FeatureCodes::features() const {
  std::vector<Feature> features;
  for (const Entry& entry : entries_) features.push_back({entry.kind, names_a_holiday(entry.name)});
  return features;
}

void FeatureCodes::append(const Features& period, std::vector<double>& rows) {
  for (const auto& [name, value] : period) {
    if (std::ranges::find(entries_, name, &Entry::name) != entries_.end()) continue;
    throw std::invalid_argument(quoted_name(name) + " was not among the policy's first features");
  }
  for (Entry& entry : entries_) {
    const auto found = period.find(entry.name);
    if (found == period.end()) {
      throw std::invalid_argument(quoted_name(entry.name) +
                                  " is missing: give NaN to assume its usual value");
    }
    rows.push_back(encode(entry, found->second));
  }
}

double FeatureCodes::encode(Entry& entry, const FeatureValue& given) {
  const auto* text = std::get_if<std::string>(&given.value);
  const auto* flag = std::get_if<bool>(&given.value);
  const double number = text ? kNone : flag ? *flag : std::get<double>(given.value);
  if (entry.kind != Kind::category) {
    if (text) {
      throw WrongType(quoted_name(entry.name) + " began as a number, got " + Json(*text).dump() +
                      ": a category must begin with text, which may be \"\"");
    }
    if (std::isinf(number)) refuse(quoted_name(entry.name), "finite", number);
    if (entry.kind == Kind::price && number <= 0)
      refuse(quoted_name(entry.name), "above 0", number);
    return number;
  }
  if (!std::isnan(number)) {
    throw WrongType(quoted_name(entry.name) + " is a category, got " + show(number));
  }
  if (!text) return 0;
  const auto code = std::ranges::find(entry.labels, *text) - entry.labels.begin();
  if (code > static_cast<std::ptrdiff_t>(kMostCategories)) {
    throw std::invalid_argument(quoted_name(entry.name) + " has more than " +
                                std::to_string(kMostCategories) + " categories");
  }
  if (code == std::ssize(entry.labels)) entry.labels.push_back(*text);
  return static_cast<double>(code);
}

Json FeatureCodes::save() const {
  Json::Array saved;
  for (const Entry& entry : entries_) {
    saved.push_back(
        Json::object({{"name", entry.name},
                      {"kind", kKindNames[static_cast<std::size_t>(entry.kind)]},
                      {"labels", Json::Array(entry.labels.begin(), entry.labels.end())}}));
  }
  return saved;
}

}  // namespace nvcore::effects
