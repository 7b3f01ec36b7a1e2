// Batch, on arrays.
#include "nvcore/batch.hpp"

#include <cstring>

#include "features.hpp"

namespace nvcore::bindings {
namespace {

using BatchHandle = Guarded<Batch>;
using Array = std::optional<py::array>;

// A private copy of a strided array, or of none: another thread could change the array itself
// between its check and its use.
template <class T>
class Copy {
 public:
  explicit Copy(const Array& array) {
    if (!array) return;
    if (array->ndim() != 1) throw WrongType("a batch takes 1-D arrays");
    size_ = static_cast<std::size_t>(array->size());
    values_.reset(new T[size_]);
    if (py::isinstance<py::array_t<double>>(*array)) {
      read<double>(*array);
    } else if (py::isinstance<py::array_t<std::int64_t>>(*array)) {
      read<std::int64_t>(*array);
    } else if (py::isinstance<py::array_t<bool>>(*array)) {
      read<std::uint8_t>(*array);
    } else {
      throw WrongType("a batch takes float64, int64 or bool arrays");
    }
  }

  operator std::span<const T>() const { return {values_.get(), size_}; }

 private:
  template <class Stored>
  void read(const py::array& array) {
    const auto* const first = static_cast<const char*>(array.data());
    const py::ssize_t stride = array.strides(0), size = array.size();
    T* const values = values_.get();
#pragma GCC unroll 4
    for (py::ssize_t i = 0; i < size; ++i) {
      Stored value;
      std::memcpy(&value, first + i * stride, sizeof value);
      values[i] = static_cast<T>(value);
    }
  }

  std::unique_ptr<T[]> values_;
  std::size_t size_ = 0;
};

// Below this, releasing the GIL costs more than the work.
constexpr std::size_t kLongCall = 64;

template <class Action>
auto for_items(BatchHandle& handle, Action action) {
  return handle.get().size() < kLongCall ? action(handle.get()) : handle.without_gil(action);
}

// Overwrites the orders with their int64 values, if they are whole by the rule of one policy.
bool make_whole(const Batch& batch, std::span<double> orders) {
  const auto whole = [](double units) { return is_quantity(units, Units::whole); };
  if (batch.units() != Units::whole &&
      !(batch.has_whole_levels() && std::ranges::all_of(orders, whole))) {
    return false;
  }
#pragma GCC unroll 4
  for (double& units : orders) {
    const auto count = static_cast<std::int64_t>(units);
    std::memcpy(&units, &count, sizeof count);
  }
  return true;
}

py::object order(BatchHandle& handle, const Array& on_hand, const Array& mask) {
  const Copy<double> left(on_hand);
  const Copy<bool> chosen(mask);
  const std::size_t size = handle.get().size();
  py::array_t<double> result(static_cast<py::ssize_t>(size));
  const std::span orders(result.mutable_data(), size);
  const bool whole = for_items(handle, [&](Batch& batch) {
    batch.order(orders, left, chosen);
    return make_whole(batch, orders);
  });
  return whole ? result.view("int64") : py::array(result);
}

// The GIL stays held from here on, since other threads can reach the inventories.
std::vector<Inventory*> inventories_of(const py::list& given) {
  std::vector<Inventory*> inventories;
  for (const py::handle each : given) inventories.push_back(&each.cast<InventoryHandle&>().get());
  return inventories;
}

py::object order_for(BatchHandle& handle, const py::list& inventories, const Array& mask) {
  const Copy<bool> chosen(mask);
  Batch& batch = handle.get();
  py::array_t<double> result(static_cast<py::ssize_t>(batch.size()));
  const std::span orders(result.mutable_data(), batch.size());
  batch.order_for(orders, inventories_of(inventories), chosen);
  return make_whole(batch, orders) ? result.view("int64") : py::array(result);
}

// A row per field of nvcore.Period, and a column per item.
py::array_t<double> step(BatchHandle& handle, const py::list& inventories, const Array& demand) {
  std::vector<Period> periods(handle.get().size());
  handle.get().step(periods, inventories_of(inventories), Copy<double>(demand));
  return to_table(periods,
                  {&Period::stock, &Period::sales, &Period::lost, &Period::left, &Period::expired});
}

void observe(BatchHandle& handle, const Array& sales, const Array& lost, const Array& stock,
             const Array& mask) {
  const Copy<double> sold(sales), missed(lost), stocked(stock);
  const Copy<bool> chosen(mask);
  const bool flags = lost && py::isinstance<py::array_t<bool>>(*lost);
  for_items(handle, [&](Batch& batch) { batch.observe(sold, missed, stocked, chosen, flags); });
}

void set_features(BatchHandle& handle, const FeatureRows& rows, const Array& mask) {
  handle.get().set_features(to_features(rows), Copy<bool>(mask));
}

void skip(BatchHandle& handle, const Array& mask) {
  const Copy<bool> chosen(mask);
  for_items(handle, [&](Batch& batch) { batch.skip(chosen); });
}

BatchHandle make_batch(const py::tuple& policies) {
  std::vector<const Policy*> sources;
  for (const py::handle policy : policies) sources.push_back(&policy.cast<PolicyHandle&>().get());
  return BatchHandle(std::make_unique<Batch>(sources));
}

// All at one moment, whatever other threads do with the batch.
py::list copies(const BatchHandle& handle, const std::vector<std::size_t>& indices) {
  std::vector<std::unique_ptr<Policy>> policies;
  for (const std::size_t index : indices) policies.push_back(handle.get().policy(index));
  py::list handles;
  for (auto& policy : policies) handles.append(PolicyHandle(std::move(policy)));
  return handles;
}

}  // namespace

void bind_batch(py::module_ module) {
  py::class_<BatchHandle>(module, "Batch")
      .def(py::init(&make_batch))
      .def("order", order)
      .def("order_for", order_for)
      .def("step", step)
      .def("observe", observe)
      .def("set_features", set_features)
      .def("skip", skip)
      .def("copies", copies);
}

}  // namespace nvcore::bindings
