// Adaptive's forecasts.
#include "nvcore/policies/adaptive.hpp"

#include "common.hpp"

namespace nvcore::bindings {
namespace {

template <double (Adaptive::*kQuestion)(double, std::int64_t) const>
py::array_t<double> ask_each(const PolicyHandle& handle, const Doubles& array, std::int64_t ahead) {
  std::vector<double> values = to_vector(array);
  const Adaptive& policy = handle.as<Adaptive>();
  for (double& value : values) value = (policy.*kQuestion)(value, ahead);
  return to_array(std::move(values));
}

}  // namespace

void bind_adaptive(py::module_ module) {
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
