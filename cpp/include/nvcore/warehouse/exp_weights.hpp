// Exponential weights over the allocations of one warehouse, learning from the retailers' sales.
//
// Lugosi, Markakis and Neu, "On the Hardness of Inventory Management with Censored Demand Data",
// section 5, with the estimator (7) and the rates of Theorem 3. The paper enumerates allocations;
// this draws from the same distribution in O(retailers x levels x supply) a period.
//
// A call that throws leaves the policy as it was.
#pragma once

#include <memory>
#include <optional>

#include "nvcore/detail/parallel.hpp"
#include "nvcore/random.hpp"
#include "nvcore/warehouse/allocation_grid.hpp"

namespace nvcore {

class AllocationLaw;

class WarehouseExpWeights {
 public:
  static constexpr std::string_view kName = "WarehouseExpWeights";

  struct Options {
    std::vector<double> levels{};     // any above the supply are ignored
    std::optional<double> horizon{};  // without one, the rates are retuned at each power of two
    std::optional<double> eta{};      // learning rate
    std::optional<double> gamma{};    // share of periods that stock one retailer, at random
    std::uint64_t seed = 0;

    static Options read(const Field& config);
    Json save() const;
  };

  WarehouseExpWeights(Warehouse warehouse, Options options);
  WarehouseExpWeights(const WarehouseExpWeights& other);
  WarehouseExpWeights& operator=(const WarehouseExpWeights& other);
  ~WarehouseExpWeights();

  // Each retailer's stock. The allocation holds until the period ends.
  std::vector<double> order();
  // Ends the period with each retailer's sales.
  void observe(std::span<const double> sales);
  // Time passes and nothing is learned.
  void skip();
  // Steps through periods x retailers of demand, seeing only sales, and returns the allocations.
  std::vector<double> run(std::span<const double> demand, const Watcher& watcher = {});
  // Retailers x grid().all_levels(): the chance of each level in this period's draw.
  std::vector<double> marginals();

  // Forgets everything. Without a seed, it starts again from its own.
  void reset(std::optional<std::uint64_t> seed = {});
  // Keeps what was learned, drops a held allocation and draws from `generator` from now on.
  void reseed(const Generator& generator);

  std::string to_json() const;
  // Throws std::invalid_argument for text that is truncated, edited, inconsistent or too new.
  static WarehouseExpWeights from_json(std::string_view text);
  // From the members of an envelope that unseal() has checked.
  static WarehouseExpWeights read(const Field& saved);

  const Warehouse& warehouse() const { return setup_->warehouse; }
  const AllocationGrid& grid() const { return setup_->grid; }
  Options options() const;
  // The rates now in force.
  double eta() const;
  double gamma() const;
  // Periods observed or skipped.
  std::int64_t periods() const { return state_.periods; }

  // For the simulator: one period of demand that is known to be valid. It fills `stock`.
  void play(std::span<const double> demand, std::span<double> stock);

 private:
  struct Setup {
    Setup(Warehouse chain, Options options);

    Warehouse warehouse;
    AllocationGrid grid;
    std::optional<double> horizon, eta, gamma;
    double cost_range;  // the paper's beta
  };

  struct State {
    std::uint64_t seed;
    Generator generator;
    // Retailers x levels: estimated costs so far, above the least of each retailer's.
    std::vector<double> losses;
    std::int64_t updates = 0;
    std::int64_t periods = 0;
    bool has_ordered = false;
    Choices held;
  };

  WarehouseExpWeights(std::shared_ptr<const Setup> setup, std::uint64_t seed);

  double tuned_horizon() const;
  AllocationLaw& law();
  const std::vector<double>& chances();
  void choose();
  void learn(std::span<const double> sales);
  void restore_held(const Field& held);

  std::shared_ptr<const Setup> setup_;
  State state_;
  // Worked out from the state when first needed, and never copied.
  std::unique_ptr<AllocationLaw> law_;
  std::vector<double> chances_;
  bool has_weighed_ = false;
  bool has_chances_ = false;
};

}  // namespace nvcore
