#include "nvcore/summary.hpp"

namespace nvcore {
namespace {

constexpr double kMaxReplications = 1e8;
constexpr double kMaxRecords = 5e7;

std::size_t checked_cells(const SimulationSettings& settings) {
  settings.check();
  return settings.groups() * kMeasures * settings.checkpoints.size();
}

}  // namespace

void SimulationSettings::check() const {
  if (checkpoints.empty()) throw std::invalid_argument("checkpoints must not be empty");
  if (inventory && leftovers != Leftovers::perish) {
    throw std::invalid_argument("give either leftovers or an inventory, not both");
  }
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

Summary::Summary(const SimulationSettings& settings)
    : checkpoints(settings.checkpoints.size()),
      group_size(static_cast<std::size_t>(settings.group_size)),
      mean(checked_cells(settings)),
      squared_deviations(mean.size()),
      final_regret(static_cast<std::size_t>(settings.replications)) {}

}  // namespace nvcore
