// Runs plain code with the vector instructions of the active target. Both versions come from one
// source and give the same bits: nothing is fused or reordered.
#pragma once

namespace nvcore::kernels {

#if defined(NVCORE_X86_TARGETS)
// Whether the active target has AVX2. AVX-512 would slow the scalar code around so short a run.
bool has_wide_vectors();

// Only what can be inlined here gains: `work` and the functions that it can see.
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Work& work) {
  work();
}
#endif

template <class Work>
void with_wide_vectors(const Work& work) {
#if defined(NVCORE_X86_TARGETS)
  if (has_wide_vectors()) return with_avx2(work);
#endif
  work();
}

}  // namespace nvcore::kernels
