// The saved state of WarehouseExpWeights.
#include <numeric>

#include "nvcore/saved_state.hpp"
#include "nvcore/warehouse/exp_weights.hpp"

namespace nvcore {
namespace {

// More than any run can add up to, and far enough from overflow for any run to follow.
constexpr double kMostLoss = 1e250;

}  // namespace

WarehouseExpWeights::Options WarehouseExpWeights::Options::read(const Field& config) {
  return {config["levels"].numbers(), config["horizon"].optional_number(),
          config["eta"].optional_number(), config["gamma"].optional_number(),
          config["seed"].seed()};
}

Json WarehouseExpWeights::Options::save() const {
  return Json::object({{"levels", levels},
                       {"horizon", horizon},
                       {"eta", eta},
                       {"gamma", gamma},
                       {"seed", Json::seed(seed)}});
}

std::string WarehouseExpWeights::to_json() const {
  return seal({{"policy", std::string(kName)},
               {"warehouse", warehouse().save()},
               {"config", options().save()},
               {"periods", state_.periods},
               {"held", state_.has_ordered ? Json(grid().quantities(state_.held)) : Json()},
               {"state", Json::object({{"losses", state_.losses},
                                       {"updates", state_.updates},
                                       {"generator", state_.generator}})}});
}

WarehouseExpWeights WarehouseExpWeights::from_json(std::string_view text) {
  std::optional<WarehouseExpWeights> policy;
  unseal(text, [&](const Field& saved) { policy.emplace(read(saved)); });
  return *policy;
}

WarehouseExpWeights WarehouseExpWeights::read(const Field& saved) {
  saved["policy"].choice({kName});
  const Options options = Options::read(saved["config"]);
  const auto setup = std::make_shared<const Setup>(Warehouse::read(saved["warehouse"]), options);
  // Read first, so that no table is made larger than the text that fills it.
  const Field learned = saved["state"];
  std::vector<double> losses = learned["losses"].numbers(setup->grid.cells(), 0, kMostLoss);
  const std::size_t size = setup->grid.levels().size();
  for (std::size_t at = 0; at < losses.size(); at += size) {
    if (std::ranges::min(std::span(losses).subspan(at, size)) == 0) continue;
    learned["losses"].require(false, "0 at each retailer's best level");
  }
  WarehouseExpWeights policy(setup, options.seed);
  State& state = policy.state_;
  state.losses = std::move(losses);
  state.periods = saved["periods"].whole();
  state.updates = learned["updates"].whole(0, static_cast<double>(state.periods));
  state.generator = learned["generator"].generator();
  if (!saved["held"].is_null()) policy.restore_held(saved["held"]);
  return policy;
}

void WarehouseExpWeights::restore_held(const Field& held) {
  const std::span<const double> levels = grid().levels();
  const std::vector<double> stock = held.numbers(warehouse().size(), 0, levels.back());
  held.require(std::accumulate(stock.begin(), stock.end(), 0.0) <= warehouse().supply(),
               "within the supply");
  for (std::size_t k = 0; k < stock.size(); ++k) {
    const auto found = std::ranges::lower_bound(levels, stock[k]);
    held.require(*found == stock[k], "made of the policy's levels");
    state_.held[k] = static_cast<std::size_t>(found - levels.begin());
  }
  state_.has_ordered = true;
}

}  // namespace nvcore
