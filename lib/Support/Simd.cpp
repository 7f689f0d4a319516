#include "cpc/Support/Simd.h"

#include <llvm/Support/Process.h>

namespace cpc {

static VectorLevel processorLevel() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq"))
    return VectorLevel::Avx512;
  if (__builtin_cpu_supports("avx2"))
    return VectorLevel::Avx2;
#endif
  return VectorLevel::Baseline;
}

static VectorLevel allowedLevel() {
  const auto name = llvm::sys::Process::GetEnv("CPC_VECTOR_LEVEL");
  if (name == "baseline")
    return VectorLevel::Baseline;
  return name == "avx2" ? VectorLevel::Avx2 : VectorLevel::Avx512;
}

VectorLevel hostVectorLevel() {
  static const VectorLevel level = std::min(processorLevel(), allowedLevel());
  return level;
}

} // namespace cpc
