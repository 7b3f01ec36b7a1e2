// The terms through which features enter the regression. Nothing here depends on a feature's unit.
#pragma once

#include "forecast/effects/patterns.hpp"
#include "forecast/effects/regression.hpp"

namespace nvcore::effects {

class FeatureTerms {
 public:
  explicit FeatureTerms(const Layout& layout);

  std::size_t size() const { return terms_.size(); }
  std::vector<Prior> priors() const;
  // What an item with no records takes as usual: zero where that means "off", and otherwise NaN.
  std::vector<double> first_usual() const;

  // One item in one period.
  struct Context {
    std::span<const Column> columns;
    const Outlook& outlook;
    std::size_t item;
  };
  using ByTerm = OneLane<const double>;

  // `weekday` is the item's factor, and `usual` its long-run means. A term is NaN where its value
  // is unknown.
  void write(const Context& context, double weekday, ByTerm usual, OneLane<double> terms) const;
  // The log multiplier that one feature gives at this value: a period before, then, and after.
  std::array<double, 3> effect(std::size_t feature, double value, ByTerm usual,
                               ByTerm coefficients) const;

  // A category's term is the mean error that each of its values has come with.
  void describe(Outlook& outlook) const;
  // `deviations` are those of the terms from their recent means.
  void add(const Context& context, const Residuals<double>& residuals, ByTerm deviations,
           ByTerm coefficients);
  void end_period();

  // Before visit() restores a state, each category must be told how many values it has.
  void reserve_codes(std::size_t feature, std::size_t count);
  void visit(const StateVisitor& visitor);

 private:
  enum class Role : std::uint8_t { plain, square, category, previous, next, by_weekday };
  struct Term {
    Role role;
    std::size_t feature;
    std::size_t plain;  // the position of the feature's plain term
  };
  struct Category {
    std::vector<double> weights, sums;  // by code
    std::vector<Mean> today;
  };

  double scaled(std::size_t feature, double value) const;
  double category_error(std::size_t feature, std::size_t code) const;

  std::vector<Feature> features_;
  std::vector<Term> terms_;
  std::vector<double> widest_;        // by term: the largest deviation so far
  std::vector<Category> categories_;  // by feature
};

}  // namespace nvcore::effects
