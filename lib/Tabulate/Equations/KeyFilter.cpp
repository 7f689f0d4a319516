#include "Equations/KeyFilter.h"

#include "cpc/Support/Simd.h"

#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace cpc::tabulate {

KeyFilter::KeyFilter(size_t keys, unsigned cellShift)
    : cellShift(cellShift), shift(32 - std::bit_width(keys | 2)), words(size_t{1} << (32 - shift)) {
}

#ifdef __x86_64__
// NOLINTBEGIN(portability-simd-intrinsics)
/// Compilers do not make a gather of dropAbsent's loop, and it is most of a large join's time.
[[gnu::target("avx512f")]] void
KeyFilter::dropAbsentByGather(const int32_t *keys, MutableArrayRef<uint64_t> lanes) const {
  constexpr __mmask16 all = 0xFFFF;
  const __m512i one = _mm512_set1_epi32(1);
  const __m512i shifts = _mm512_set1_epi32(static_cast<int>(shift));
  const __m512i cellShifts = _mm512_set1_epi32(static_cast<int>(cellShift));
  for (uint64_t &group : lanes) {
    uint64_t kept = 0;
    for (unsigned lane = 0; group != 0 && lane < 64; lane += 16) {
      const __m512i cells =
          _mm512_maskz_srlv_epi32(all, _mm512_loadu_si512(keys + lane), cellShifts);
      const __m512i hash =
          _mm512_mullo_epi32(cells, _mm512_set1_epi32(static_cast<int>(keyMultiplier)));
      const __m512i own = _mm512_mask_i32gather_epi32(_mm512_setzero_si512(), all,
                                                      _mm512_maskz_srlv_epi32(all, hash, shifts),
                                                      words.data(), sizeof(uint32_t));
      const __m512i found =
          _mm512_maskz_rorv_epi32(all, own, _mm512_maskz_srli_epi32(all, hash, 2)) &
          _mm512_maskz_rorv_epi32(all, own, _mm512_maskz_srli_epi32(all, hash, 7)) &
          _mm512_maskz_rorv_epi32(all, own, _mm512_maskz_srli_epi32(all, hash, 12));
      kept |= uint64_t{_mm512_test_epi32_mask(found, one)} << lane;
    }
    group &= kept;
    keys += 64;
  }
}
// NOLINTEND(portability-simd-intrinsics)
#endif

template <class Key>
void KeyFilter::dropAbsent(const Key *keys, MutableArrayRef<uint64_t> lanes) const {
#ifdef __x86_64__
  if constexpr (std::is_same_v<Key, int32_t>) {
    if (hostVectorLevel() == VectorLevel::Avx512) {
      dropAbsentByGather(keys, lanes);
      return;
    }
  }
#endif
  for (uint64_t &group : lanes) {
    uint64_t kept = 0;
    for (unsigned lane = 0; group != 0 && lane < 64; ++lane) {
      const uint32_t hash = hashOfKey(int64_t{keys[lane]} >> cellShift);
      kept |= uint64_t{(bitsOf(hash) & ~words[hash >> shift]) == 0} << lane;
    }
    group &= kept;
    keys += 64;
  }
}

template void KeyFilter::dropAbsent(const int8_t *, MutableArrayRef<uint64_t>) const;
template void KeyFilter::dropAbsent(const int16_t *, MutableArrayRef<uint64_t>) const;
template void KeyFilter::dropAbsent(const int32_t *, MutableArrayRef<uint64_t>) const;
template void KeyFilter::dropAbsent(const int64_t *, MutableArrayRef<uint64_t>) const;

} // namespace cpc::tabulate
