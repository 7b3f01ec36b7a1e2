// Demands built from other demands.
#include <algorithm>
#include <numeric>

#include "demand/weights.hpp"
#include "nvcore/demand.hpp"
#include "nvcore/random.hpp"

namespace nvcore {
namespace {

class CompositeDemand : public Demand {
 public:
  explicit CompositeDemand(std::vector<SharedDemand> members) : members_(std::move(members)) {
    if (members_.empty()) throw std::invalid_argument("demand needs at least one distribution");
    for (const SharedDemand& member : members_) {
      if (!member || member->max_periods() != kInfinity ||
          member->max_replications() != kInfinity) {
        throw std::invalid_argument("only distributions can be combined into a demand");
      }
    }
  }

  Units units() const final {
    const auto whole = [](const SharedDemand& member) { return member->units() == Units::whole; };
    return std::ranges::all_of(members_, whole) ? Units::whole : Units::real;
  }

 protected:
  void check_one_each(std::string_view name, std::size_t size) const {
    if (size != members_.size()) {
      refuse("the number of " + std::string(name), std::to_string(members_.size()),
             static_cast<double>(size));
    }
  }

  std::vector<SharedDemand> members_;
};

class PiecewiseDemand final : public CompositeDemand {
 public:
  PiecewiseDemand(std::vector<SharedDemand> pieces, std::span<const std::int64_t> periods)
      : CompositeDemand(std::move(pieces)) {
    check_one_each("piece lengths", periods.size());
    for (const std::int64_t length : periods) {
      check_between("periods", static_cast<double>(length), 1, kMaxWhole - max_periods());
      starts_.push_back(starts_.back() + length);
    }
  }

  double max_periods() const override { return static_cast<double>(starts_.back()); }

  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    auto joined = std::make_unique<Path>(starts_);
    for (std::uint64_t i = 0; i < members_.size(); ++i) {
      // The low half of `part` is left for whoever asked for this path.
      joined->pieces.push_back(
          members_[i]->path({key.seed, key.replication, key.part + (i << 32)}));
    }
    return joined;
  }

 private:
  struct Path final : DemandPath {
    explicit Path(const std::vector<std::int64_t>& piece_starts) : starts(piece_starts) {}

    template <class T, class Visit>
    void split(std::int64_t period, std::span<T> values, Visit visit) const {
      auto next = std::ranges::upper_bound(starts, period);
      for (; !values.empty(); ++next) {
        const auto length = std::min(values.size(), static_cast<std::size_t>(*next - period));
        visit(*pieces[static_cast<std::size_t>(next - starts.begin() - 1)], period - next[-1],
              values.first(length));
        values = values.subspan(length);
        period = *next;
      }
    }

    void draw(std::int64_t first_period, std::span<double> demand) override {
      split(first_period, demand,
            [](DemandPath& piece, std::int64_t period, auto part) { piece.draw(period, part); });
    }

    double regret(std::int64_t first_period, std::span<const double> stock) const override {
      double sum = 0;
      split(first_period, stock, [&](DemandPath& piece, std::int64_t period, auto part) {
        sum += piece.regret(period, part);
      });
      return sum;
    }

    const std::vector<std::int64_t>& starts;
    std::vector<std::unique_ptr<DemandPath>> pieces;
  };

  std::vector<std::int64_t> starts_{0};
};

class MixtureDemand final : public CompositeDemand {
 public:
  MixtureDemand(std::vector<SharedDemand> candidates, std::span<const double> weights)
      : CompositeDemand(std::move(candidates)), cumulative_(weights.size()) {
    check_one_each("weights", weights.size());
    check_weights("weights", weights);
    std::partial_sum(weights.begin(), weights.end(), cumulative_.begin());
  }

  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    Generator generator(key.seed, key.replication, Purpose::parameter, key.part);
    const auto found =
        std::ranges::lower_bound(cumulative_, generator.uniform() * cumulative_.back());
    return members_[static_cast<std::size_t>(found - cumulative_.begin())]->path(key);
  }

 private:
  std::vector<double> cumulative_;
};

class PanelDemand final : public CompositeDemand {
 public:
  PanelDemand(std::vector<SharedDemand> members, std::int64_t paths, std::uint64_t first)
      : CompositeDemand(std::move(members)),
        paths_(static_cast<std::uint64_t>(paths)),
        first_(first) {
    check_between("paths", static_cast<double>(paths), 1, kMaxWhole);
  }

  double max_replications() const override {
    return static_cast<double>(first_) +
           static_cast<double>(paths_) * static_cast<double>(members_.size());
  }

  std::unique_ptr<DemandPath> path(const PathKey& key) const override {
    return members_.at((key.replication - first_) / paths_)->path(key);
  }

 private:
  std::uint64_t paths_;
  std::uint64_t first_;
};

}  // namespace

SharedDemand piecewise_demand(std::vector<SharedDemand> pieces,
                              std::span<const std::int64_t> periods) {
  return std::make_shared<PiecewiseDemand>(std::move(pieces), periods);
}

SharedDemand mixture_demand(std::vector<SharedDemand> candidates, std::span<const double> weights) {
  return std::make_shared<MixtureDemand>(std::move(candidates), weights);
}

SharedDemand panel_demand(std::vector<SharedDemand> members, std::int64_t paths,
                          std::uint64_t first_replication) {
  return std::make_shared<PanelDemand>(std::move(members), paths, first_replication);
}

}  // namespace nvcore
