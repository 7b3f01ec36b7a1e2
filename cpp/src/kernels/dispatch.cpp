#include "nvcore/vector_target.hpp"

#include <atomic>
#include <cstdlib>

#include "kernels/allocation_passes.hpp"
#include "kernels/batch_kernels.hpp"
#include "kernels/order_kernels.hpp"
#include "kernels/value_kernels.hpp"
#include "kernels/wide_vectors.hpp"

namespace nvcore {
namespace {

struct Target {
  const char* name;
  const kernels::Kernels* kernels;
  const kernels::BatchKernels* batch;
  const kernels::OrderKernels* ordering;
  kernels::Expect expect;
  const passes::Passes* allocation;
};

#define NVCORE_TABLES(name)  \
  {#name,                    \
   &kernels::name,           \
   &kernels::batch::name,    \
   &kernels::ordering::name, \
   kernels::values::name,    \
   passes::name}

const std::vector<Target>& targets() {
  static const std::vector<Target> runnable = [] {
    std::vector<Target> found{NVCORE_TABLES(portable)};
#if defined(NVCORE_X86_TARGETS)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2")) found.push_back(NVCORE_TABLES(avx2));
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
      found.push_back(NVCORE_TABLES(avx512));
    }
#endif
    return found;
  }();
  return runnable;
}

const Target* named(std::string_view setting, std::string_view name) {
  std::string listed;
  for (const Target& target : targets()) {
    if (target.name == name) return &target;
    listed += std::string(listed.empty() ? "" : ", ") + target.name;
  }
  throw std::invalid_argument(std::string(setting) + " must be one that this machine runs (" +
                              listed + "), got \"" + std::string(name) + "\"");
}

std::atomic<const Target*> chosen{nullptr};
thread_local bool policy_is_slow = false;

[[gnu::noinline]] const Target* choose_at_first_use() {
  const char* wanted = std::getenv("NVCORE_VECTOR_TARGET");
  return chosen = wanted && *wanted ? named("NVCORE_VECTOR_TARGET", wanted) : &targets().back();
}

const Target& in_force() {
  const Target* current = chosen.load(std::memory_order_relaxed);
  return *(current ? current : choose_at_first_use());
}

}  // namespace

const kernels::Kernels& kernels::active() { return *in_force().kernels; }
const kernels::BatchKernels& kernels::batch::active() { return *in_force().batch; }
const kernels::OrderKernels& kernels::ordering::active() { return *in_force().ordering; }
kernels::Expect kernels::values::active() { return in_force().expect; }
const passes::Passes& passes::active(bool wide) { return in_force().allocation[wide]; }

const kernels::Kernels& kernels::for_periods() {
  return policy_is_slow ? *active().for_short_work : active();
}

#if defined(NVCORE_X86_TARGETS)
bool kernels::has_wide_vectors() { return &active() != &portable; }
#endif

void kernels::note_slow_policy(bool slow) { policy_is_slow = slow; }

std::vector<std::string> vector_targets() {
  std::vector<std::string> names;
  for (const Target& target : targets()) names.push_back(target.name);
  return names;
}

std::string vector_target() { return in_force().name; }

void set_vector_target(std::string_view name) { chosen = named("the vector target", name); }

}  // namespace nvcore
