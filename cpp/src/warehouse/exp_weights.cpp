#include "nvcore/warehouse/exp_weights.hpp"

#include <cmath>

#include "policies/weights/doubling.hpp"
#include "warehouse/allocation_law.hpp"

namespace nvcore {
namespace {

// Far below the chance of any level that is ever drawn. It keeps estimates finite even for a
// restored allocation that could not have been.
constexpr double kLeastTailChance = 1e-60;

std::size_t uniform_below(std::size_t count, Generator& generator) {
  return static_cast<std::size_t>(generator.uniform() * static_cast<double>(count));
}

}  // namespace

WarehouseExpWeights::Setup::Setup(Warehouse chain, Options options)
    : warehouse(std::move(chain)),
      grid(warehouse, std::move(options.levels)),
      horizon(options.horizon),
      eta(options.eta),
      gamma(options.gamma) {
  if (horizon) check_quantity("horizon", check_positive("horizon", *horizon), Units::whole);
  if (eta) check_between("eta", check_positive("eta", *eta), 0, 1e200);
  if (gamma) check_between("gamma", *gamma, 0, 1);
  double largest = warehouse.holding();
  for (const Retailer& each : warehouse.retailers()) {
    largest = std::max(largest, each.costs().larger());
  }
  cost_range = grid.levels().back() * largest;
}

WarehouseExpWeights::WarehouseExpWeights(Warehouse warehouse, Options options)
    : WarehouseExpWeights(std::make_shared<const Setup>(std::move(warehouse), options),
                          options.seed) {}

WarehouseExpWeights::WarehouseExpWeights(std::shared_ptr<const Setup> setup, std::uint64_t seed)
    : setup_(std::move(setup)),
      state_{.seed = seed,
             .generator = Generator(seed),
             .losses = std::vector<double>(grid().cells()),
             .held = Choices(warehouse().size())} {}

WarehouseExpWeights::WarehouseExpWeights(const WarehouseExpWeights& other)
    : setup_(other.setup_), state_(other.state_) {}

WarehouseExpWeights& WarehouseExpWeights::operator=(const WarehouseExpWeights& other) {
  state_ = State(other.state_);
  if (setup_ != other.setup_) law_.reset();
  setup_ = other.setup_;
  has_weighed_ = has_chances_ = false;
  return *this;
}

WarehouseExpWeights::~WarehouseExpWeights() = default;

WarehouseExpWeights::Options WarehouseExpWeights::options() const {
  return {grid().all_levels(), setup_->horizon, setup_->eta, setup_->gamma, state_.seed};
}

double WarehouseExpWeights::tuned_horizon() const {
  return horizon_to_tune_for(setup_->horizon, static_cast<double>(state_.updates));
}

double WarehouseExpWeights::eta() const {
  if (setup_->eta) return *setup_->eta;
  const auto levels = static_cast<double>(grid().levels().size());
  const double draws = tuned_horizon() * static_cast<double>(warehouse().size());
  return std::sqrt(std::log(levels) / (draws * std::log(draws * levels + levels + 2))) /
         setup_->cost_range;
}

double WarehouseExpWeights::gamma() const { return setup_->gamma.value_or(1 / tuned_horizon()); }

AllocationLaw& WarehouseExpWeights::law() {
  if (!law_) law_ = std::make_unique<AllocationLaw>(grid());
  if (!has_weighed_) {
    // In push mode the fixed cost is the same for every allocation.
    const double opening = warehouse().mode() == SupplyMode::pull ? warehouse().fixed_cost() : 0;
    law_->weigh(state_.losses, opening * static_cast<double>(state_.updates), eta());
    has_weighed_ = true;
  }
  return *law_;
}

const std::vector<double>& WarehouseExpWeights::chances() {
  if (has_chances_) return chances_;
  chances_.resize(grid().cells());
  law().marginals(chances_);
  const double exploring = gamma(), each = exploring / static_cast<double>(grid().cells());
  const double passed_over = exploring * (1 - 1 / static_cast<double>(warehouse().size()));
  for (double& chance : chances_) chance = (1 - exploring) * chance + each;
  for (std::size_t at = 0; at < chances_.size(); at += grid().levels().size()) {
    chances_[at] += passed_over;
  }
  has_chances_ = true;
  return chances_;
}

std::vector<double> WarehouseExpWeights::marginals() {
  const std::size_t usable = grid().levels().size(), all = grid().all_levels().size();
  std::vector<double> table(warehouse().size() * all);
  for (std::size_t k = 0; k < warehouse().size(); ++k) {
    std::copy_n(&chances()[k * usable], usable, &table[k * all]);
  }
  return table;
}

void WarehouseExpWeights::choose() {
  if (state_.has_ordered) return;
  AllocationLaw& weighted = law();
  if (state_.generator.uniform() < gamma()) {
    std::ranges::fill(state_.held, 0);
    const std::size_t retailer = uniform_below(warehouse().size(), state_.generator);
    state_.held[retailer] = uniform_below(grid().levels().size(), state_.generator);
  } else {
    weighted.draw(state_.generator, state_.held);
  }
  state_.has_ordered = true;
}

std::vector<double> WarehouseExpWeights::order() {
  choose();
  return grid().quantities(state_.held);
}

void WarehouseExpWeights::learn(std::span<const double> sales) {
  const std::span<const double> levels = grid().levels(), table = chances();
  const std::size_t size = levels.size();
  // A pushed unit that is sent out saves the warehouse its holding cost, whoever gets it.
  const double saving = warehouse().mode() == SupplyMode::push ? warehouse().holding() : 0;
  for (std::size_t k = 0; k < warehouse().size(); ++k) {
    const Retailer& retailer = warehouse().retailers()[k];
    const double holding = retailer.costs().overage(), stockout = retailer.costs().stockout();
    const std::span<double> losses = std::span(state_.losses).subspan(k * size, size);
    double tail = 0, least = kInfinity;
    for (std::size_t i = size; i-- > 0;) {
      tail += table[k * size + i];
      double loss = -saving * levels[i];
      if (i <= state_.held[k]) {
        const double seen = holding * levels[i] + retailer.delivery_cost(levels[i]) -
                            (holding + stockout) * std::min(levels[i], sales[k]);
        loss += (seen + setup_->cost_range) / std::max(tail, kLeastTailChance);
      }
      least = std::min(least, losses[i] += loss);
    }
    for (double& loss : losses) loss -= least;
  }
  ++state_.updates;
  has_weighed_ = has_chances_ = false;
  skip();
}

void WarehouseExpWeights::observe(std::span<const double> sales) {
  if (sales.size() != warehouse().size()) {
    refuse("the length of sales", "the number of retailers (" + show(warehouse().size()) + ")",
           static_cast<double>(sales.size()));
  }
  check_quantities("sales", sales, Units::whole);
  if (!state_.has_ordered) {
    throw std::invalid_argument("stock is unknown: call order() before observe()");
  }
  for (std::size_t k = 0; k < sales.size(); ++k) {
    if (const double stock = grid().levels()[state_.held[k]]; sales[k] > stock) {
      refuse(entry_name("sales", k), "at most the stock (" + show(stock) + ")", sales[k]);
    }
  }
  learn(sales);
}

void WarehouseExpWeights::skip() {
  state_.has_ordered = false;
  ++state_.periods;
}

void WarehouseExpWeights::play(std::span<const double> demand, std::span<double> stock) {
  choose();
  // `stock` holds the sales for a moment, so that learn() is never shown the demand.
  for (std::size_t k = 0; k < stock.size(); ++k) {
    stock[k] = meet_demand(grid().levels()[state_.held[k]], demand[k]).sales;
  }
  learn(stock);
  for (std::size_t k = 0; k < stock.size(); ++k) stock[k] = grid().levels()[state_.held[k]];
}

std::vector<double> WarehouseExpWeights::run(std::span<const double> demand,
                                             const Watcher& watcher) {
  warehouse().check_table("demand", demand, Units::whole);
  const std::size_t size = warehouse().size();
  std::vector<double> stock(demand.size());
  State before = state_;
  try {
    run_tasks(1, 1, watcher, [&](std::size_t, const Heartbeat& heartbeat) {
      for (std::size_t at = 0; at < demand.size(); at += size) {
        play(demand.subspan(at, size), std::span(stock).subspan(at, size));
        heartbeat(1);
      }
    });
  } catch (...) {
    state_ = std::move(before);
    has_weighed_ = has_chances_ = false;
    throw;
  }
  return stock;
}

void WarehouseExpWeights::reset(std::optional<std::uint64_t> seed) {
  *this = WarehouseExpWeights(setup_, seed.value_or(state_.seed));
}

void WarehouseExpWeights::reseed(const Generator& generator) {
  state_.generator = generator;
  state_.has_ordered = false;
}

}  // namespace nvcore
