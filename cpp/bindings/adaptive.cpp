// Adaptive's forecasts.
#include "nvcore/policies/adaptive.hpp"

#include "features.hpp"

namespace nvcore::bindings {
namespace {

template <double (Adaptive::*kQuestion)(double, std::int64_t) const>
py::array_t<double> ask_each(const PolicyHandle& handle, const Doubles& array, std::int64_t ahead) {
  std::vector<double> values = to_vector(array);
  const Adaptive& policy = handle.as<Adaptive>();
  for (double& value : values) value = (policy.*kQuestion)(value, ahead);
  return to_array(std::move(values));
}

void fit_with_features(PolicyHandle& handle, const Doubles& sales, const Doubles& stock,
                       const py::array_t<bool, py::array::c_style>& sold_out, const Doubles& gaps,
                       const FeatureRows& rows) {
  const std::vector<double> sold = to_vector(sales), stocked = to_vector(stock),
                            skipped = to_vector(gaps);
  const std::span flags(sold_out.data(), static_cast<std::size_t>(sold_out.size()));
  handle.as<Adaptive>().fit({sold, stocked, flags, skipped}, to_features(rows));
}

}  // namespace

void bind_adaptive(py::module_ module) {
  module.def("fit_with_features", fit_with_features);
  module.def("set_features", [](PolicyHandle& handle, const FeatureRows& rows) {
    handle.as<Adaptive>().set_features(to_features(rows));
  });
  module.def("quantiles", ask_each<&Adaptive::quantile>);
  module.def("sell_out_probabilities", ask_each<&Adaptive::sell_out_probability>);
  module.def("expected_demand", [](const PolicyHandle& handle, std::int64_t ahead) {
    return handle.as<Adaptive>().expected_demand(ahead);
  });
  module.def("planned_level", [](const PolicyHandle& handle, std::int64_t ahead) {
    return handle.as<Adaptive>().planned_level(ahead);
  });
}

}  // namespace nvcore::bindings
