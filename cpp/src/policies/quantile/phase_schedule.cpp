#include "nvcore/detail/quantile/phase_schedule.hpp"

#include <cmath>

namespace nvcore {
namespace {

// Rounds up, but not for the error in a product such as 10 * 1.1.
double round_up(double value) { return std::min(std::ceil(value * (1 - 1e-14)), kMaxWhole); }

// m_beta of (A3): half the least curvature of g(x) = ((1-x)/(1-r))^(1-r) * (x/r)^r.
double curvature_constant(double ratio) {
  const double x = (2 - ratio) / 3;
  const double g = std::pow((1 - x) / (1 - ratio), 1 - ratio) * std::pow(x / ratio, ratio);
  return ratio * (1 - ratio) * g / (2 * x * x * (1 - x) * (1 - x));
}

// Equation (9).
double theorem_gamma(const PhaseOptions& options, double a, const Costs& costs,
                     std::optional<double> max_order) {
  if (!max_order || !options.separation) {
    throw std::invalid_argument("schedule=\"theorem\" needs max_order and separation");
  }
  const double separation = check_positive("separation", *options.separation);
  check_between("separation", separation, 0, 0.5);
  if (a <= 1) refuse("a", "above 1 for the theorem's schedule", a);
  if (options.z <= 1) refuse("z", "above 1 for the theorem's schedule", options.z);
  const double decay =
      -std::log1p(-curvature_constant(costs.critical_ratio()) * separation * separation);
  return 2 * round_up(std::log(std::max(*max_order, 2.0)) / (decay * std::log(a)));
}

}  // namespace

PhaseSchedule::PhaseSchedule(const PhaseOptions& options, const Costs& costs, Feedback feedback,
                             std::optional<double> max_order)
    : theorem_(options.schedule == Schedule::theorem), z_(check_between("z", options.z, 1, 100)) {
  // Section 5.3 shortens the phases as more lost sales become visible.
  const double shortening = std::max(feedback.visible() - 1, 1.0);
  // The theorem needs a below 2.
  a_ = check_between("a", options.a.value_or(theorem_ ? 1.5 : std::max(2 / shortening, 1.0)), 1,
                     100);
  if (!theorem_ && options.separation) {
    throw std::invalid_argument("separation applies only to schedule=\"theorem\"");
  }
  const double gamma = theorem_ ? theorem_gamma(options, a_, costs, max_order)
                                : std::max(std::ceil(10 / shortening), 1.0);
  gamma_exploit_ = check_positive("gamma_exploit", options.gamma_exploit.value_or(gamma));
  gamma_explore_ = check_positive("gamma_explore", options.gamma_explore.value_or(gamma));
}

double PhaseSchedule::exploitation_length(double stage) const {
  const double growth = a_ == 1 ? 1 : std::pow(a_, std::pow(z_, stage - 1));
  return round_up(gamma_exploit_ * (theorem_ ? round_up(growth) : growth));
}

double PhaseSchedule::exploration_length(double stage) const {
  return round_up(gamma_explore_ * std::pow(z_, stage - 1));
}

double PhaseSchedule::step_up(double stage, double level, bool first_of_stage) const {
  // The theorem wants single steps to open every stage from some stage on: here, the second.
  if (theorem_ && first_of_stage && stage > 1) return 1;
  return std::max(std::ceil(level / (stage * stage)), 1.0);
}

}  // namespace nvcore
