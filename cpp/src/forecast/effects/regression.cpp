#include "nvcore/detail/effects/regression.hpp"

#include <algorithm>
#include <cmath>

#include "forecast/effects/tuning.hpp"

namespace nvcore::effects {
namespace {

constexpr int kSharedSweeps = 8;
constexpr int kGroupSweeps = 2;
constexpr std::size_t kNoGrouping = static_cast<std::size_t>(-1);

// Reads the packed sums of one item, or of several added up.
struct Sums {
  const double* packed;
  std::size_t terms;

  static std::size_t row(std::size_t j) { return j * (j + 3) / 2; }
  double square(std::size_t j) const { return packed[row(j) + j]; }

  // The sum of weight x term j x residual, under these coefficients.
  double score(std::size_t j, const double* coefficients) const {
    const double* own = packed + row(j);
    double score = own[j + 1];
    for (std::size_t k = 0; k <= j; ++k) score -= own[k] * coefficients[k];
    for (std::size_t k = j + 1; k < terms; ++k) score -= packed[row(k) + j] * coefficients[k];
    return score;
  }
};

// The evidence on one coefficient while the others are held: its estimate is score / precision.
struct Evidence {
  double score;
  double precision;
};

// One round of coordinate descent on `part`, which is included in `total`. `variance_of` returns
// a term's prior variance. Of two equal terms the first takes the effect and leaves the second
// none.
template <class Variance>
void sweep(Sums sums, double design_effect, double* part, double* total, Variance variance_of) {
  for (std::size_t j = 0; j < sums.terms; ++j) {
    const double square = sums.square(j);
    if (!(square > 1e-150)) continue;
    const Evidence evidence{(sums.score(j, total) + square * part[j]) / design_effect,
                            square / design_effect};
    const double variance = variance_of(j, evidence);
    const double next = evidence.score * variance / (1 + evidence.precision * variance);
    total[j] += next - part[j];
    part[j] = next;
  }
}

double square(double value) { return value * value; }

}  // namespace

// How much each coefficient varies between groups: a step of Fisher scoring on that variance.
class Regression::Spread {
 public:
  explicit Spread(std::size_t terms) : terms_(terms) {}

  void add(std::size_t j, Evidence evidence, double variance) {
    const double kept = 1 / (1 + evidence.precision * variance);
    terms_[j].gradient += square(evidence.score * kept) - evidence.precision * kept;
    terms_[j].curvature += square(evidence.precision * kept);
    terms_[j].curvature_at_zero += square(evidence.precision);
    ++terms_[j].groups;
  }

  double next_variance(std::size_t j, double variance) const {
    const Term& term = terms_[j];
    if (term.groups < 2 || !(term.curvature > 0)) return 0;
    const double standard_error = std::sqrt(2 / term.curvature_at_zero);
    return variance + term.gradient / term.curvature - tuning::kVarietyMargin * standard_error;
  }

 private:
  struct Term {
    double gradient = 0;
    double curvature = 0;
    double curvature_at_zero = 0;
    std::size_t groups = 0;
  };
  std::vector<Term> terms_;
};

Regression::Regression(std::vector<Prior> priors, const Layout& layout)
    : priors_(std::move(priors)),
      terms_(priors_.size()),
      stride_(Sums::row(terms_) + 1),
      sums_(layout.items * stride_),
      variances_(layout.groupings.size() + 1, std::vector<double>(terms_)),
      largest_variances_(terms_),
      coefficients_(layout.items * terms_) {
  for (const Grouping& grouping : layout.groupings) parts_.emplace_back(grouping.groups * terms_);
  parts_.emplace_back(layout.items * terms_);
}

void Regression::refit_shared(const Layout& layout, std::span<const double> design_effects) {
  refit_top(layout, design_effects[0]);
  for (std::size_t grouping = 1; grouping < layout.groupings.size(); ++grouping) {
    refit_groups(layout, grouping, design_effects[grouping]);
  }
  refit_own_variances(layout);
}

void Regression::refit_top(const Layout& layout, double design_effect) {
  std::vector<double> packed(stride_);
  for (const std::size_t item : layout.sample) {
    for (std::size_t i = 0; i < stride_; ++i) packed[i] += sums_[item * stride_ + i];
  }
  const auto variance_of = [&](std::size_t j, Evidence evidence) {
    const double mean_square = evidence.precision * design_effect / packed.back();
    largest_variances_[j] = std::isnan(priors_[j].widest)
                                ? square(tuning::kLargestEffect) / mean_square
                                : square(priors_[j].widest);
    const double beyond_chance =
        square(evidence.score / evidence.precision) - priors_[j].threshold / evidence.precision;
    return beyond_chance > 0 ? std::min(beyond_chance, largest_variances_[j]) : 0;
  };
  std::vector<double> total = parts_[0];
  for (int round = 0; round < kSharedSweeps; ++round) {
    sweep({packed.data(), terms_}, design_effect, parts_[0].data(), total.data(), variance_of);
  }
}

void Regression::refit_groups(const Layout& layout, std::size_t grouping, double design_effect) {
  // Each group's sums, with a response that is net of the shared part and the other groupings.
  const Grouping& groups = layout.groupings[grouping];
  std::vector<std::vector<double>> packed(groups.groups);
  std::vector<double> total(terms_);
  for (const std::size_t item : layout.sample) {
    if (groups.group_of[item] == Grouping::kNoGroup) continue;
    std::vector<double>& sum = packed[static_cast<std::size_t>(groups.group_of[item])];
    sum.resize(stride_);
    const Sums own{&sums_[item * stride_], terms_};
    std::ranges::fill(total, 0);
    add_groups(layout, item, grouping, total.data());
    for (std::size_t j = 0; j < terms_; ++j) {
      const std::size_t row = Sums::row(j);
      for (std::size_t k = 0; k <= j; ++k) sum[row + k] += own.packed[row + k];
      sum[row + j + 1] += own.score(j, total.data());
    }
  }
  Spread spread(terms_);
  for (std::size_t group = 0; group < groups.groups; ++group) {
    if (packed[group].empty()) continue;
    double* part = &parts_[grouping][group * terms_];
    total.assign(part, part + terms_);
    for (int round = 1; round <= kGroupSweeps; ++round) {
      sweep({packed[group].data(), terms_}, design_effect, part, total.data(),
            [&](std::size_t j, Evidence evidence) {
              if (round == kGroupSweeps) spread.add(j, evidence, variances_[grouping][j]);
              return variances_[grouping][j];
            });
    }
  }
  update_variances(grouping, spread);
}

void Regression::refit_own_variances(const Layout& layout) {
  Spread spread(terms_);
  std::vector<double> part, total;
  for (const std::size_t item : layout.sample) {
    const double* own = parts_.back().data() + item * terms_;
    part.assign(own, own + terms_);
    total = part;
    add_groups(layout, item, kNoGrouping, total.data());
    sweep({&sums_[item * stride_], terms_}, 1, part.data(), total.data(),
          [&](std::size_t j, Evidence evidence) {
            spread.add(j, evidence, variances_.back()[j]);
            return variances_.back()[j];
          });
  }
  update_variances(variances_.size() - 1, spread);
}

void Regression::update_variances(std::size_t level, const Spread& spread) {
  for (std::size_t j = 0; j < terms_; ++j) {
    double& variance = variances_[level][j];
    const double estimate = std::min(spread.next_variance(j, variance), largest_variances_[j]);
    variance = std::max(square(tuning::kLeastVariety * parts_[0][j]), estimate);
  }
}

void Regression::refit_item(const Layout& layout, std::size_t item, double kept) {
  double* part = parts_.back().data() + item * terms_;
  double* total = coefficients_.data() + item * terms_;
  double* packed = &sums_[item * stride_];
  std::copy_n(part, terms_, total);
  add_groups(layout, item, kNoGrouping, total);
  sweep({packed, terms_}, 1, part, total,
        [&](std::size_t j, Evidence) { return variances_.back()[j]; });
  // Sums that only decay would become subnormal, and slow.
  for (double& sum : std::span(packed, stride_)) sum = std::abs(sum) > 1e-200 ? kept * sum : 0;
}

void Regression::add_groups(const Layout& layout, std::size_t item, std::size_t but,
                            double* total) const {
  for (std::size_t grouping = 0; grouping < layout.groupings.size(); ++grouping) {
    const std::int32_t group = layout.groupings[grouping].group_of[item];
    if (grouping == but || group == Grouping::kNoGroup) continue;
    const double* part = parts_[grouping].data() + static_cast<std::size_t>(group) * terms_;
    for (std::size_t j = 0; j < terms_; ++j) total[j] += part[j];
  }
}

void Regression::visit(const StateVisitor& visitor) {
  visitor("sums", sums_, -kInfinity);
  visitor("shared_part", parts_.front(), -kInfinity);
  visitor("own_part", parts_.back(), -kInfinity);
  visitor("own_variances", variances_.back(), 0);
  visitor("largest_variances", largest_variances_, 0);
  visitor("coefficients", coefficients_, -kInfinity);
}

}  // namespace nvcore::effects
