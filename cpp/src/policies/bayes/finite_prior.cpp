#include "nvcore/bayes/finite_prior.hpp"

#include <algorithm>

namespace nvcore {

FinitePrior::FinitePrior(std::vector<Candidate> candidates, std::vector<double> log_weights)
    : candidates_(std::make_shared<std::vector<Candidate>>(std::move(candidates))) {
  check_between("the number of distributions", static_cast<double>(candidates_->size()), 1,
                kMaxCandidates);
  for (const Candidate& candidate : *candidates_) {
    if (candidate.is_discrete() != candidates_->front().is_discrete()) {
      throw std::invalid_argument(
          "distributions must be all discrete or all continuous: a probability cannot be weighed "
          "against a density");
    }
    if (!candidate.is_whole()) units_ = Units::real;
  }
  set_log_weights(std::move(log_weights));
}

FinitePrior FinitePrior::read(const Field& prior) {
  std::vector<Candidate> candidates;
  for (const Field& table : prior["candidates"].items()) candidates.emplace_back(table);
  return {std::move(candidates), prior["log_weights"].numbers()};
}

Json FinitePrior::json() const {
  Json::Array tables;
  for (const Candidate& candidate : *candidates_) tables.push_back(candidate.json());
  Json::Object prior{{"log_weights", log_weights_}};
  prior["candidates"] = std::move(tables);
  return prior;
}

void FinitePrior::set_log_weights(std::vector<double> log_weights) {
  if (log_weights.size() != candidates_->size()) {
    refuse("the number of weights", std::to_string(candidates_->size()),
           static_cast<double>(log_weights.size()));
  }
  for (const double weight : log_weights) check_between("a log weight", weight, -kInfinity, 1e300);
  if (std::ranges::max(log_weights) == -kInfinity) {
    throw std::invalid_argument("weights must not all be zero");
  }
  log_weights_ = std::move(log_weights);
  normalise();
}

void FinitePrior::normalise() {
  const double largest = std::ranges::max(log_weights_);
  for (double& weight : log_weights_) {
    if (weight > -kInfinity) weight = std::max(weight - largest, LogCurve::kFloor);
  }
}

bool FinitePrior::is_possible(Likelihood log_likelihood, double quantity) const {
  for (std::size_t i = 0; i < log_weights_.size(); ++i) {
    if (log_weights_[i] > -kInfinity && (candidates()[i].*log_likelihood)(quantity) > -kInfinity) {
      return true;
    }
  }
  return false;
}

FinitePrior::Likelihood FinitePrior::likelihood(Evidence evidence) const {
  if (evidence.kind == Evidence::at_least) return &Candidate::log_at_least;
  if (evidence.kind == Evidence::above) return &Candidate::log_above;
  // A continuous candidate can have a probability at zero, which outweighs any density.
  const bool has_mass = candidates().front().is_discrete() ||
                        (evidence.quantity == 0 && is_possible(&Candidate::log_mass, 0));
  return has_mass ? &Candidate::log_mass : &Candidate::log_density;
}

void FinitePrior::check(Evidence evidence) const {
  if (is_possible(likelihood(evidence), evidence.quantity)) return;
  constexpr const char* kWords[] = {"of ", "of at least ", "above "};
  throw std::invalid_argument(std::string("the sales imply a demand ") + kWords[evidence.kind] +
                              show(evidence.quantity) +
                              ", which is impossible under every candidate that has any weight");
}

void FinitePrior::update(Evidence evidence) {
  const Likelihood log_likelihood = likelihood(evidence);
  scratch_.assign(log_weights_.size(), -kInfinity);
  for (std::size_t i = 0; i < log_weights_.size(); ++i) {
    if (log_weights_[i] == -kInfinity) continue;
    scratch_[i] = (candidates()[i].*log_likelihood)(evidence.quantity);
  }
  // Adding a huge logarithm that candidates share would round away their weights.
  const double likeliest = std::ranges::max(scratch_);
  for (std::size_t i = 0; i < log_weights_.size(); ++i) log_weights_[i] += scratch_[i] - likeliest;
  normalise();
}

}  // namespace nvcore
