#include "warehouse/allocation_law.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "kernels/vector.hpp"

namespace nvcore {
namespace {

using passes::kBlock;
using passes::kParts;
using passes::Row;

// Each retailer's plain weights sum to 1, so cutting a number to 0 removes less than kLeastPlain
// from the feasible weight. While that weight is above this, the cuts are negligible.
constexpr double kLeastFeasible = passes::kLeastPlain / passes::kNegligible;

std::size_t round_up(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

// For a whole exponent of at most 0.
double power_of_two(double exponent) {
  const auto biased = static_cast<std::int64_t>(std::max(exponent + 1023, 0.0));
  return std::bit_cast<double>(biased << 52);
}

double sum(const double* values, std::size_t count) {
  return std::accumulate(values, values + count, 0.0);
}

}  // namespace

AllocationLaw::Table::Table(std::size_t rows, std::size_t width, std::size_t padding)
    : padding_(round_up(padding, kParts)),
      stride_(round_up(width, kBlock) + padding_),
      values_(kParts + padding_ + rows * stride_) {}

double* AllocationLaw::Table::start(std::vector<double>& cells, std::size_t row) const {
  const auto misaligned = reinterpret_cast<std::uintptr_t>(cells.data()) / sizeof(double) % kParts;
  return cells.data() + (kParts - misaligned) + padding_ + row * stride_;
}

AllocationLaw::AllocationLaw(const AllocationGrid& grid)
    : grid_(grid),
      plain_weights_(round_up(grid.cells() + 2, kernels::kWidth)),
      wide_weights_(plain_weights_.size()),
      weight_exponents_(plain_weights_.size()),
      reached_(grid.retailers() + 1, grid.totals(), grid.steps().back()),
      rest_(2, grid.totals(), grid.steps().back()),
      terms_(grid.totals()),
      mass_(grid.steps().size() * kParts) {
  reached_[0].value[0] = 1;
}

void AllocationLaw::weigh(std::span<const double> losses, double opening_loss, double rate) {
  set_wide_weights(losses, opening_loss, rate);
  set_plain_weights();
  wide_ = false;
  forward();
  weigh_totals();
  if (sum(terms_.data(), grid_.totals()) >= kLeastFeasible) return;
  reached_.widen();
  rest_.widen();
  reached_[0].exponent[0] = 0;
  wide_ = true;
  forward();
}

void AllocationLaw::set_wide_weights(std::span<const double> losses, double opening_loss,
                                     double rate) {
  using namespace kernels;
  double* const exponents = weight_exponents_.data();
  std::ranges::fill(std::ranges::copy(losses, exponents).out, exponents + weight_exponents_.size(),
                    0);
  exponents[losses.size() + 1] = opening_loss;
  Vector most{};
  for (std::size_t at = 0; at < weight_exponents_.size(); at += kWidth) {
    most = max(most, load(exponents + at));
  }
  // Past this range the losses' own rounding decides the weights, so a lower rate does no harm.
  const double range = passes::kExponentRange / static_cast<double>(grid_.retailers() + 1);
  const double halvings_per_loss = std::min(rate * std::numbers::log2e, range / largest(most));
  for (std::size_t at = 0; at < weight_exponents_.size(); at += kWidth) {
    const Vector halvings = load(exponents + at) * halvings_per_loss;
    const Vector whole = round_down(halvings);
    const Vector value = 2 * exp_minus_any((halvings - whole) * std::numbers::ln2);
    store(&wide_weights_[at], max(value, splat(1)));
    store(exponents + at, -1 - whole);
  }
}

void AllocationLaw::set_plain_weights() {
  const auto scale = [&](std::size_t first, std::size_t count) {
    double total = 0;
    for (std::size_t at = first; at < first + count; ++at) {
      total += plain_weights_[at] = wide_weights_[at] * power_of_two(weight_exponents_[at]);
    }
    const double share = 1 / total;
    for (double& weight : std::span(plain_weights_).subspan(first, count)) {
      weight = weight < passes::kLeastPlain * total ? 0 : weight * share;
    }
  };
  const std::size_t size = grid_.steps().size();
  for (std::size_t k = 0; k < grid_.retailers(); ++k) scale(k * size, size);
  scale(grid_.cells(), 2);
}

passes::Levels AllocationLaw::levels_of(std::size_t retailer) {
  const std::size_t size = grid_.steps().size(), first = retailer * size;
  return {size,
          grid_.steps().data(),
          {&(wide_ ? wide_weights_ : plain_weights_)[first], &weight_exponents_[first]}};
}

void AllocationLaw::forward() {
  const auto pass = passes::active(wide_).forward;
  for (std::size_t k = 0; k < grid_.retailers(); ++k) {
    pass(levels_of(k), reached_[k], reached_[k + 1], grid_.totals(k + 1));
  }
}

template <class Positions>
double AllocationLaw::multiply(std::size_t count, Row a, Row b, Positions positions) {
  const auto exponent = [&](std::size_t j) {
    return a.exponent[positions(j).first] + b.exponent[positions(j).second];
  };
  for (std::size_t j = 0; j < count; ++j) {
    terms_[j] = a.value[positions(j).first] * b.value[positions(j).second];
  }
  if (!wide_) return 0;
  double top = passes::kVoid;
  for (std::size_t j = 0; j < count; ++j) top = std::max(top, exponent(j));
  for (std::size_t j = 0; j < count; ++j) terms_[j] *= power_of_two(exponent(j) - top);
  return top;
}

double AllocationLaw::weigh_totals() {
  const std::size_t last = grid_.retailers();
  return multiply(grid_.totals(), reached_[last], levels_of(last).weight,
                  [](std::size_t total) { return std::pair(total, total > 0 ? 1 : 0); });
}

std::size_t AllocationLaw::pick(std::size_t count, double uniform) const {
  // The running sum ends at the very total that the target is a share of, so it gets there, and
  // first at a term above 0.
  const double target = uniform * sum(terms_.data(), count);
  std::size_t j = 0;
  for (double passed = terms_[0]; passed < target; passed += terms_[j]) ++j;
  return j;
}

void AllocationLaw::draw(Generator& generator, Choices& choices) {
  const std::vector<std::size_t>& steps = grid_.steps();
  weigh_totals();
  std::size_t total = pick(grid_.totals(), generator.uniform());
  std::size_t fitting = steps.size();
  for (std::size_t k = grid_.retailers(); k-- > 0;) {
    while (steps[fitting - 1] > total) --fitting;
    multiply(fitting, reached_[k], levels_of(k).weight,
             [&](std::size_t i) { return std::pair(total - steps[i], i); });
    choices[k] = pick(fitting, generator.uniform());
    total -= steps[choices[k]];
  }
}

// After the last retailer, all that is left to weigh is whether anything was sent.
void AllocationLaw::start_backward(Row rest) {
  const Row factors = levels_of(grid_.retailers()).weight;
  const std::size_t totals = grid_.totals();
  const double top = wide_ ? weigh_totals() : 0;
  const double feasible = wide_ ? sum(terms_.data(), totals) : 1;
  for (std::size_t s = 0; s < totals; ++s) rest.value[s] = factors.value[s > 0];
  if (!wide_) return;
  for (std::size_t s = 0; s < totals; ++s) {
    const bool matters = terms_[s] >= passes::kNegligible * feasible;
    rest.value[s] = matters ? rest.value[s] : 0;
    rest.exponent[s] =
        matters ? factors.exponent[s > 0] - top - std::ilogb(feasible) : passes::kVoid;
  }
}

void AllocationLaw::marginals(std::span<double> chances) {
  const auto pass = passes::active(wide_).backward;
  const std::size_t size = grid_.steps().size(), width = round_up(grid_.totals(), kBlock);
  const auto clear = [&](Row row, std::size_t begin, std::size_t end) {
    std::fill(row.value + begin, row.value + end, 0);
    if (wide_) std::fill(row.exponent + begin, row.exponent + end, passes::kVoid);
  };
  Row after = rest_[0], before = rest_[1];
  start_backward(after);
  clear(after, grid_.totals(), width);
  for (std::size_t k = grid_.retailers(); k-- > 0; std::swap(after, before)) {
    // Steep weights leave few totals with any chance, and the others need no work.
    std::size_t begin = 0, end = grid_.totals(k + 1);
    while (after.value[begin] == 0) ++begin;
    while (after.value[end - 1] == 0) --end;
    begin = (begin - std::min(begin, grid_.steps().back())) / kBlock * kBlock;
    end = round_up(std::min(end, grid_.totals(k)), kBlock);
    clear(before, 0, begin);
    clear(before, end, width);
    std::ranges::fill(mass_, 0);
    pass(levels_of(k), reached_[k], after, before, mass_.data(), begin, end);

    const std::span<double> row = chances.subspan(k * size, size);
    for (std::size_t i = 0; i < size; ++i) row[i] = sum(&mass_[i * kParts], kParts);
    const double share = 1 / sum(row.data(), size);
    for (double& chance : row) chance *= share;
  }
}

}  // namespace nvcore
