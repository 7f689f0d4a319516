// Loops that use the vector instructions of the machine they run on, not the one that built them.
#pragma once

#include <cstdint>

namespace cpc {

enum class VectorLevel : uint8_t { Baseline, Avx2, Avx512 };

/// The best that the processor has. The environment variable CPC_VECTOR_LEVEL may lower it to
/// `baseline` or `avx2`, so that one machine can test all.
VectorLevel hostVectorLevel();

/// `Loop`, which must be always_inline, compiled once for each VectorLevel.
template <auto Loop> struct Vectorised;

template <class Result, class... Arguments, Result (*Loop)(Arguments...)> struct Vectorised<Loop> {
  static auto forLevel([[maybe_unused]] VectorLevel level) -> Result (*)(Arguments...) {
#ifdef __x86_64__
    if (level != VectorLevel::Baseline)
      return level == VectorLevel::Avx512 ? avx512 : avx2;
#endif
    return baseline;
  }

  static Result run(Arguments... arguments) { return forLevel(hostVectorLevel())(arguments...); }

private:
  static Result baseline(Arguments... arguments) { return Loop(arguments...); }
#ifdef __x86_64__
  [[gnu::target("avx2")]] static Result avx2(Arguments... arguments) { return Loop(arguments...); }
  [[gnu::target("avx512f,avx512bw,avx512vl,avx512dq")]] static Result
  avx512(Arguments... arguments) {
    return Loop(arguments...);
  }
#endif
};

} // namespace cpc
