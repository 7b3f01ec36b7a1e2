#include "nvcore/summary.hpp"

namespace nvcore {
namespace {

constexpr double kMaxReplications = 1e8;
constexpr double kMaxRecords = 5e7;

std::size_t checked_cells(const Plan& plan) {
  plan.check();
  return plan.groups() * kMeasures * plan.checkpoints.size();
}

}  // namespace

void Plan::check() const {
  if (checkpoints.empty()) throw std::invalid_argument("checkpoints must not be empty");
  double previous = 0;
  for (const std::int64_t checkpoint : checkpoints) {
    previous =
        check_between("each checkpoint", static_cast<double>(checkpoint), previous + 1, kMaxWhole);
  }
  check_between("replications", static_cast<double>(replications), 1, kMaxReplications);
  check_between("group_size", static_cast<double>(group_size), 1, kMaxWhole);
  check_between("first_replication", static_cast<double>(first_replication), 0, kMaxWhole);
  check_between("groups x checkpoints",
                static_cast<double>(groups()) * static_cast<double>(checkpoints.size()), 1,
                kMaxRecords);
}

Summary::Summary(const Plan& plan)
    : checkpoints(plan.checkpoints.size()),
      group_size(static_cast<std::size_t>(plan.group_size)),
      mean(checked_cells(plan)),
      squared_deviations(mean.size()),
      final_regret(static_cast<std::size_t>(plan.replications)) {}

}  // namespace nvcore
