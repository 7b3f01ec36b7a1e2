#include "forecast/effects/group_levels.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nvcore::effects {
namespace {

constexpr int kRounds = 4;
constexpr double kMeanAbsolutePerDeviation = 0.8;

struct Peer {
  std::size_t item;
  double residual;
};

// Moves each group's part by the mean residual of its items.
void fit_parts(const Grouping& grouping, std::vector<Peer>& peers, std::vector<double>& parts) {
  std::vector<Mean> means(grouping.groups);
  for (const auto& [item, residual] : peers) {
    const std::int32_t group = grouping.group_of[item];
    if (group != Grouping::kNoGroup) means[static_cast<std::size_t>(group)].add({1, residual});
  }
  for (std::size_t group = 0; group < means.size(); ++group) {
    if (means[group].weight == 0) continue;
    means[group].sum /= means[group].weight;
    parts[group] = (std::isnan(parts[group]) ? 0 : parts[group]) + means[group].sum;
  }
  for (auto& [item, residual] : peers) {
    const std::int32_t group = grouping.group_of[item];
    if (group != Grouping::kNoGroup) residual -= means[static_cast<std::size_t>(group)].sum;
  }
}

}  // namespace

GroupLevels::GroupLevels(const Model<Lanes>& model) : layout_(&model.layout()) {
  std::vector<Peer> peers;
  double variance = 0;
  for (const std::size_t item : layout_->sample) {
    const Standing standing = model.standing(item);
    if (!standing.is_selling) continue;
    peers.push_back({item, std::log(standing.level)});
    variance += std::min(standing.relative_variance, 1.0);
  }

  // Coarse groupings go first, so that they are right for an item whose finer group is new too.
  const std::vector<Grouping>& groupings = layout_->groupings;
  std::vector<std::size_t> order(groupings.size()), sizes;
  for (const Grouping& grouping : groupings) {
    parts_.emplace_back(grouping.groups, kNone);
    std::vector<bool> has_peer(grouping.groups + 1);
    for (const Peer& peer : peers) {
      has_peer[static_cast<std::size_t>(grouping.group_of[peer.item] + 1)] = true;
    }
    sizes.push_back(static_cast<std::size_t>(std::ranges::count(has_peer, true)));
  }
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t grouping) { return sizes[grouping]; });
  for (int round = 0; round < kRounds; ++round) {
    for (const std::size_t each : order) fit_parts(groupings[each], peers, parts_[each]);
  }

  if (peers.empty()) return;
  for (const Peer& peer : peers) variance += peer.residual * peer.residual;
  const double deviation = std::sqrt(variance / static_cast<double>(peers.size()));
  relative_spread_ = kMeanAbsolutePerDeviation * std::min(deviation, 1.0);
}

bool GroupLevels::start(std::size_t item, adaptive::Forecast& forecast) const {
  double log_level = parts_[0][0];
  bool has_peers = false;
  for (std::size_t grouping = 1; grouping < parts_.size(); ++grouping) {
    const std::int32_t group = layout_->groupings[grouping].group_of[item];
    if (group == Grouping::kNoGroup) continue;
    if (const double part = parts_[grouping][static_cast<std::size_t>(group)]; !std::isnan(part)) {
      log_level += part;
      has_peers = true;
    }
  }
  if (!has_peers) return false;
  const double level =
      std::clamp(std::exp(log_level), adaptive::kSmallestSale, adaptive::kLargestSale);
  forecast.start_from(level, relative_spread_ * level);
  return true;
}

}  // namespace nvcore::effects
