// A distribution over allocations, in which each has the product of its retailers' weights.
//
// A forward recursion over the units allocated gives an exact draw, and a backward one the exact
// marginals, in O(retailers x levels x supply). Both run on plain doubles while the feasible
// allocations hold enough of the weight for underflow to be provably harmless, and otherwise on
// the wide numbers of allocation_passes.hpp. Either way a marginal loses less than 1e-50 to
// underflow.
#pragma once

#include <span>
#include <vector>

#include "kernels/allocation_passes.hpp"
#include "nvcore/random.hpp"
#include "nvcore/warehouse/allocation_grid.hpp"

namespace nvcore {

class AllocationLaw {
 public:
  // `grid` must outlive it.
  explicit AllocationLaw(const AllocationGrid& grid);

  // A level's weight is exp(-rate * loss), and any allocation but the empty one has a further
  // factor of exp(-rate * opening_loss). `losses` is retailers x levels, and each row's least is 0.
  void weigh(std::span<const double> losses, double opening_loss, double rate);

  void draw(Generator& generator, Choices& choices);
  // Fills retailers x levels.
  void marginals(std::span<double> chances);

 private:
  // Rows with padding between them, aligned for the widest vectors.
  class Table {
   public:
    Table(std::size_t rows, std::size_t width, std::size_t padding);
    void widen() { exponents_.resize(values_.size(), passes::kVoid); }
    passes::Row operator[](std::size_t row) {
      return {start(values_, row), exponents_.empty() ? nullptr : start(exponents_, row)};
    }

   private:
    double* start(std::vector<double>& cells, std::size_t row) const;

    std::size_t padding_;
    std::size_t stride_;
    std::vector<double> values_;
    std::vector<double> exponents_;
  };

  void set_wide_weights(std::span<const double> losses, double opening_loss, double rate);
  void set_plain_weights();
  void forward();
  void start_backward(passes::Row rest);
  passes::Levels levels_of(std::size_t retailer);
  // Fills the first `count` of terms_ with a[j] * b[j] for the pairs of positions that
  // `positions(j)` gives, over a common power of two whose exponent it returns.
  template <class Positions>
  double multiply(std::size_t count, passes::Row a, passes::Row b, Positions positions);
  double weigh_totals();
  std::size_t pick(std::size_t count, double uniform) const;

  const AllocationGrid& grid_;
  bool wide_ = false;
  // Retailers x levels, then the factors of the empty allocation and of the others.
  std::vector<double> plain_weights_, wide_weights_, weight_exponents_;
  Table reached_;  // row k: the weight with which the first k retailers take exactly each total
  Table rest_;     // two rows in turn: the weight of the other retailers, given each total
  std::vector<double> terms_;
  std::vector<double> mass_;
};

}  // namespace nvcore
