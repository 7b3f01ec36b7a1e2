// A whole table's forecasts and replays. The Python side, _planning/pooling.py, checks the shapes.
#include "pooling.hpp"

#include <cmath>
#include "nvcore/detail/effects/table.hpp"
#include "trajectory.hpp"

namespace nvcore::bindings {
namespace {

using namespace effects;

template <class T>
using Contiguous = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Integers = Contiguous<std::int64_t>;
using Matrix = py::array_t<double>;  // periods by items, with any strides

template <class T>
std::span<const T> view(const Contiguous<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

Column to_column(const Matrix& matrix, std::int64_t first_period) {
  constexpr auto kBytes = static_cast<py::ssize_t>(sizeof(double));
  return {matrix.data(), first_period, matrix.shape(0), matrix.strides(0) / kBytes,
          matrix.strides(1) / kBytes};
}

// A table, with the arrays that it views and the policies that its items start as.
class TableHandle {
 public:
  TableHandle(Integers bounds, Contiguous<std::int32_t> period, Doubles amount,
              Contiguous<bool> censored, Integers days, std::int64_t first_period,
              std::size_t season, double days_per_period, std::vector<std::size_t> sample,
              const py::list& templates, Integers template_of)
      : arrays_{bounds, period, amount, censored, days, template_of},
        template_of_(view(template_of)),
        table_{{.items = template_of_.size(),
                .season = season,
                .days_per_period = days_per_period,
                .sample = std::move(sample)},
               view(bounds),
               view(period),
               view(amount),
               view(censored),
               view(days),
               first_period,
               {}} {
    for (const py::handle each : templates) {
      templates_.push_back(each.cast<const PolicyHandle&>().as<Adaptive>());
    }
  }

  void add_grouping(const Contiguous<std::int32_t>& group_of, std::size_t groups) {
    table_.layout.groupings.push_back({{view(group_of).begin(), view(group_of).end()}, groups});
  }

  void add_feature(int kind, bool acts_early, const Matrix& values, std::int64_t first_period) {
    table_.layout.features.push_back({static_cast<Feature::Kind>(kind), acts_early});
    table_.columns.push_back(to_column(values, first_period));
    arrays_.push_back(values);
  }

  const Table& table() const { return table_; }
  NewPolicy new_policy() const {
    return [this](std::size_t item) {
      return templates_[static_cast<std::size_t>(template_of_[item])];
    };
  }

 private:
  std::vector<py::object> arrays_;
  std::span<const std::int64_t> template_of_;
  std::vector<Adaptive> templates_;
  Table table_;
};

struct LearnedHandle {
  const TableHandle& source;
  LearnedTable table;

  const std::optional<Adaptive>& policy(std::int64_t item) const {
    return table.policies.at(static_cast<std::size_t>(item));
  }
};

LearnedHandle learn(const TableHandle& handle, const Matrix& closed, std::size_t threads,
                    const py::object& progress) {
  const Column closures = to_column(closed, 1);
  const Watcher watcher = watch(progress);
  const ReleasedGil released;
  return {handle, learn_table(handle.table(), handle.new_policy(), closures, threads, watcher)};
}

py::array_t<double> replay(const TableHandle& handle, const Integers& known_rows,
                           const py::list& opening, std::size_t periods_ahead, std::size_t threads,
                           const py::object& progress) {
  std::vector<Inventory> inventories;
  for (const py::handle each : opening) inventories.push_back(each.cast<InventoryHandle&>().get());
  const Backtest backtest{view(known_rows), inventories, periods_ahead};
  const Watcher watcher = watch(progress);
  std::vector<ReplayedPeriod> periods;
  {
    const ReleasedGil released;
    periods = replay_table(handle.table(), handle.new_policy(), backtest, threads, watcher);
  }
  return to_trajectory(periods);
}

// The arrays have one length. The answer is NaN for an item with no policy, or a value of NaN.
template <class Question>
void def_question(py::class_<LearnedHandle>& learned, const char* name, Question question) {
  learned.def(name, [question](const LearnedHandle& handle, const Integers& items,
                               const Integers& aheads, const Doubles& values) {
    std::vector<double> answers = to_vector(values);
    for (std::size_t i = 0; i < answers.size(); ++i) {
      const std::optional<Adaptive>& policy = handle.policy(view(items)[i]);
      const bool has_answer = policy && !std::isnan(answers[i]);
      answers[i] = has_answer ? question(*policy, view(aheads)[i], answers[i]) : kNone;
    }
    return to_array(std::move(answers));
  });
}

// For each of an item's rows from `first` on, the mean and the quantiles that came before it.
py::array_t<double> fitted(const LearnedHandle& handle, std::size_t item, std::size_t first,
                           const std::vector<double>& probabilities) {
  const Table& table = handle.source.table();
  Adaptive policy = handle.source.new_policy()(item);
  fit_rows(policy, table, item, table.first_row(item), first, handle.table.multipliers);
  std::vector<double> lines;
  for (std::size_t row = first; row < table.end_row(item); ++row) {
    const auto ahead = table.gap(item, row);
    const double multiplier = handle.table.multipliers[row];
    policy.forecast().set_multipliers(std::vector(static_cast<std::size_t>(ahead) + 1, multiplier));
    const bool is_first = row == table.first_row(item);
    lines.push_back(is_first ? kNone : policy.expected_demand(ahead));
    for (const double each : probabilities) {
      lines.push_back(is_first ? kNone : policy.quantile(each, ahead));
    }
    fit_rows(policy, table, item, row, row + 1, handle.table.multipliers);
  }
  return to_array(std::move(lines));
}

// For each item and its value, the three log multipliers of FeatureTerms::effect().
py::array_t<double> feature_effects(const LearnedHandle& handle, std::size_t feature,
                                    const Integers& items, const Doubles& values) {
  std::vector<double> effects;
  for (std::size_t i = 0; i < view(items).size(); ++i) {
    const auto item = static_cast<std::size_t>(view(items)[i]);
    for (const double effect : handle.table.effect(item, feature, view(values)[i])) {
      effects.push_back(effect);
    }
  }
  return to_array(std::move(effects));
}

}  // namespace

void bind_pooling(py::module_ module) {
  module.attr("WHOLE_JOB") = kWholeJob;
  module.def("names_a_price", names_a_price).def("names_a_holiday", names_a_holiday);
  py::class_<LearnedHandle> learned(module, "Learned");
  learned.def("fitted", fitted).def("effects", feature_effects);
  learned.def("policy", [](const LearnedHandle& handle, std::int64_t item) {
    const std::optional<Adaptive>& policy = handle.policy(item);
    return policy ? py::cast(PolicyHandle(policy->clone())) : py::none();
  });
  using Ahead = std::int64_t;
  def_question(learned, "level",
               [](const Adaptive& own, Ahead ahead, double) { return own.planned_level(ahead); });
  def_question(learned, "expected_demand",
               [](const Adaptive& own, Ahead ahead, double) { return own.expected_demand(ahead); });
  def_question(learned, "sell_out_chance", [](const Adaptive& own, Ahead ahead, double stock) {
    return own.sell_out_probability(stock, ahead);
  });
  def_question(learned, "quantile", [](const Adaptive& own, Ahead ahead, double probability) {
    return own.quantile(probability, ahead);
  });

  py::class_<TableHandle>(module, "Table")
      .def(py::init<Integers, Contiguous<std::int32_t>, Doubles, Contiguous<bool>, Integers,
                    std::int64_t, std::size_t, double, std::vector<std::size_t>, const py::list&,
                    Integers>())
      .def("add_grouping", &TableHandle::add_grouping)
      .def("add_feature", &TableHandle::add_feature)
      .def("learn", learn, py::keep_alive<0, 1>())
      .def("replay", replay);
}

}  // namespace nvcore::bindings
