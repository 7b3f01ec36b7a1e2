// The extension's entry point.
#include "common.hpp"
#include "ordering.hpp"
#include "pooling.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace nvcore::bindings;
  py::register_local_exception_translator([](std::exception_ptr error) {
    try {
      if (error) std::rethrow_exception(error);
    } catch (const nvcore::WrongType& wrong) {
      py::set_error(PyExc_TypeError, wrong.what());
    }
  });
  bind_inventory(module);
  bind_policy(module);
  bind_fast_calls(module);
  bind_paper_policies(module.def_submodule("papers"));
  bind_simulation(module.def_submodule("simulation"));
  bind_adaptive(module.def_submodule("adaptive"));
  bind_ordering(module.def_submodule("ordering"));
  bind_pooling(module.def_submodule("pooling"));
  bind_bayes(module.def_submodule("bayes"));
  bind_warehouse(module.def_submodule("warehouse"));
  bind_batch(module.def_submodule("batch"));
}
