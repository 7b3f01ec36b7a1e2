#include "forecast/effects/regression.hpp"

#include <algorithm>
#include <cmath>

#include "forecast/effects/tuning.hpp"
#include "kernels/wide_vectors.hpp"

namespace nvcore::effects {
namespace {

constexpr int kSharedSweeps = 8;
constexpr int kGroupSweeps = 2;
constexpr std::size_t kNoGrouping = static_cast<std::size_t>(-1);

// Adds to `total` the parts of each item's groups, except in the grouping `but`.
template <class Real>
NVCORE_INLINE void add_groups(const Layout& layout, const SharedFit& shared,
                              const Bundle<Real>& members, std::size_t but, std::span<Real> total) {
  for (std::size_t j = 0; j < total.size(); ++j) total[j] += shared.parts[0][j];
  for (std::size_t grouping = 1; grouping < layout.groupings.size(); ++grouping) {
    for (std::size_t lane = 0; lane < members.size && grouping != but; ++lane) {
      const std::int32_t group = layout.groupings[grouping].group_of[members.items[lane]];
      if (group == Grouping::kNoGroup) continue;
      const double* part =
          shared.parts[grouping].data() + static_cast<std::size_t>(group) * total.size();
      for (std::size_t j = 0; j < total.size(); ++j) in_lane(total[j], lane) += part[j];
    }
  }
}

}  // namespace

template <class Real>
Regression<Real>::Regression(std::vector<Prior> priors, const Layout& layout, std::size_t bundles)
    : priors_(std::move(priors)),
      terms_(priors_.size()),
      stride_(Sums<Real>::size(terms_)),
      largest_variances_(terms_),
      sums_(bundles * stride_),
      own_parts_(bundles * terms_),
      coefficients_(bundles * terms_) {
  for (const Grouping& each : layout.groupings) shared_.parts.emplace_back(each.groups * terms_);
  shared_.variances.assign(layout.groupings.size() + 1, std::vector<double>(terms_));
}

template <class Real>
const SharedFit& Regression<Real>::refit_shared(const Layout& layout, Sample sample,
                                                std::span<const double> design_effects,
                                                double kept) {
  refit_top(sample, design_effects[0]);
  for (std::size_t grouping = 1; grouping < layout.groupings.size(); ++grouping) {
    refit_groups(layout, sample, grouping, design_effects[grouping]);
  }
  kernels::with_wide_vectors([&] { refit_own_variances(layout, sample); });
  shared_.kept = kept;
  return shared_;
}

template <class Real>
void Regression<Real>::refit_top(Sample sample, double design_effect) {
  std::vector<Real> by_lane(stride_);
  for (std::size_t bundle = 0; bundle < sample.size(); ++bundle) {
    for (std::size_t i = 0; i < stride_; ++i) by_lane[i] += sums_[bundle * stride_ + i];
  }
  std::vector<double> packed;
  for (const Real& each : by_lane) packed.push_back(lane_sum(each));
  const auto variance_of = [&](std::size_t j, Evidence<double> evidence) {
    const double mean_square = evidence.precision * design_effect / packed.back();
    largest_variances_[j] = std::isnan(priors_[j].widest)
                                ? squared(tuning::kLargestEffect) / mean_square
                                : squared(priors_[j].widest);
    const double beyond_chance =
        squared(evidence.score / evidence.precision) - priors_[j].threshold / evidence.precision;
    return beyond_chance > 0 ? std::min(beyond_chance, largest_variances_[j]) : 0;
  };
  std::vector<double> total = shared_.parts[0];
  for (int round = 0; round < kSharedSweeps; ++round) {
    Sums<double>{packed.data(), terms_}.sweep(design_effect, shared_.parts[0].data(), total.data(),
                                              variance_of);
  }
}

template <class Real>
void Regression<Real>::refit_groups(const Layout& layout, Sample sample, std::size_t grouping,
                                    double design_effect) {
  // Each group's sums, with a response that is net of the shared part and the other groupings.
  const Grouping& groups = layout.groupings[grouping];
  std::vector<std::vector<double>> packed(groups.groups);
  std::vector<Real> others, net;
  for (std::size_t bundle = 0; bundle < sample.size(); ++bundle) {
    const Sums<Real> own = sums(bundle);
    others.assign(terms_, 0);
    add_groups<Real>(layout, shared_, sample[bundle], grouping, others);
    net.assign(own.packed, own.packed + stride_);
    for (std::size_t j = 0; j < terms_; ++j) net[own.row(j) + j + 1] = own.score(j, others.data());
    for (std::size_t lane = 0; lane < sample[bundle].size; ++lane) {
      const std::int32_t group = groups.group_of[sample[bundle].items[lane]];
      if (group == Grouping::kNoGroup) continue;
      std::vector<double>& sum = packed[static_cast<std::size_t>(group)];
      sum.resize(stride_);
      for (std::size_t i = 0; i < stride_; ++i) sum[i] += in_lane(net[i], lane);
    }
  }
  const std::vector<double>& variances = shared_.variances[grouping];
  Variety<double> variety(terms_);
  std::vector<double> total;
  for (std::size_t group = 0; group < groups.groups; ++group) {
    if (packed[group].empty()) continue;
    double* part = &shared_.parts[grouping][group * terms_];
    total.assign(part, part + terms_);
    for (int round = 1; round <= kGroupSweeps; ++round) {
      Sums<double>{packed[group].data(), terms_}.sweep(
          design_effect, part, total.data(), [&](std::size_t j, Evidence<double> evidence) {
            if (round == kGroupSweeps) variety.add(j, evidence, variances[j]);
            return variances[j];
          });
    }
  }
  update_variances(grouping, variety);
}

template <class Real>
void Regression<Real>::refit_own_variances(const Layout& layout, Sample sample) {
  const std::vector<double>& variances = shared_.variances.back();
  Variety<Real> variety(terms_);
  std::vector<Real> part(terms_), total(terms_);
  for (std::size_t bundle = 0; bundle < sample.size(); ++bundle) {
    for (std::size_t j = 0; j < terms_; ++j) total[j] = part[j] = own_parts_[bundle * terms_ + j];
    add_groups<Real>(layout, shared_, sample[bundle], kNoGrouping, total);
    sums(bundle).sweep(1, part.data(), total.data(),
                       [&](std::size_t j, const Evidence<Real>& evidence) NVCORE_INLINE_LAMBDA {
                         variety.add(j, evidence, variances[j]);
                         return variances[j];
                       });
  }
  update_variances(shared_.variances.size() - 1, variety);
}

template <class Real>
template <class Number>
void Regression<Real>::update_variances(std::size_t level, const Variety<Number>& variety) {
  for (std::size_t j = 0; j < terms_; ++j) {
    double& variance = shared_.variances[level][j];
    const double estimate = std::min(variety.next_variance(j, variance), largest_variances_[j]);
    variance = std::max(squared(tuning::kLeastVariety * shared_.parts[0][j]), estimate);
  }
}

template <class Real>
void Regression<Real>::refit_own(const Layout& layout, std::size_t bundle,
                                 const Bundle<Real>& members, const SharedFit& shared) {
  kernels::with_wide_vectors([&] {
    Real* part = own_parts_.data() + bundle * terms_;
    Real* total = coefficients_.data() + bundle * terms_;
    std::copy_n(part, terms_, total);
    add_groups<Real>(layout, shared, members, kNoGrouping, {total, terms_});
    sums(bundle).sweep(1, part, total,
                       [&](std::size_t j, const auto&) { return shared.variances.back()[j]; });
    // Sums that only decay would become subnormal, and slow.
    for (Real& sum : std::span(sums(bundle).packed, stride_)) {
      sum = where(absolute(sum) > 1e-200, shared.kept * sum, 0);
    }
  });
}

template <class Real>
void Regression<Real>::visit(const StateVisitor& visitor)
  requires(kLanesOf<Real> == 1)
{
  visitor("sums", sums_, -kInfinity);
  visitor("shared_part", shared_.parts.front(), -kInfinity);
  visitor("own_part", own_parts_, -kInfinity);
  visitor("own_variances", shared_.variances.back(), 0);
  visitor("largest_variances", largest_variances_, 0);
  visitor("coefficients", coefficients_, -kInfinity);
}

template class Regression<double>;
template class Regression<Lanes>;

}  // namespace nvcore::effects
