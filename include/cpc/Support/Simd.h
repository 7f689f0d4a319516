// Loops that use the vector instructions of the machine they run on, not the one that built them.
#pragma once

#include <cstdint>
#include <utility>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace cpc {

enum class VectorLevel : uint8_t { Baseline, Avx2, Avx512 };

/// The best that the processor has. The environment variable CPC_VECTOR_LEVEL may lower it to
/// `baseline` or `avx2`, so that one machine can test all.
VectorLevel hostVectorLevel();

/// Loops are vectorised on truths that are bytes: 0, or all ones. This makes bits of 64 of them.
[[gnu::always_inline]] inline uint64_t packTruths(const int8_t *truths) {
  uint64_t bits = 0;
#ifdef __SSE2__
  for (unsigned bit = 0; bit < 64; bit += 16)
    bits |= static_cast<uint64_t>(
                _mm_movemask_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i *>(truths + bit))))
            << bit;
#else
  for (unsigned bit = 0; bit < 64; ++bit)
    bits |= static_cast<uint64_t>(truths[bit] & 1) << bit;
#endif
  return bits;
}

/// Takes the last digit off `number`, which is below 2^50. A vector unit multiplies by the
/// reciprocal of the base much faster than it divides, and with the half added, that is as exact.
[[gnu::always_inline]] inline uint32_t takeDigit(double &number, double base, double reciprocal) {
  const auto rest = static_cast<double>(static_cast<int64_t>((number + 0.5) * reciprocal));
  return static_cast<int32_t>(std::exchange(number, rest) - (rest * base));
}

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
