#include "KeyIndex.h"

#include "cpc/Support/Simd.h"

#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace cpc::tabulate {

KeyIndex::KeyIndex(IntArray keys, int64_t slack)
    : indexed(std::move(keys)), slack(slack), linkStorage(sizeof(uint32_t), indexed.size()),
      links(reinterpret_cast<uint32_t *>(linkStorage.bytes())) {
  indexed.visit([&](const auto *entries) { build(entries); });
}

template <class Key> void KeyIndex::build(const Key *keys) {
  constexpr unsigned maxFilteredBits = 17;
  constexpr uint32_t lookAhead = 24;
  size_t count = 0;
  Key greatest = 0;
  for (const Key key : ArrayRef(keys, indexed.size())) {
    count += key >= 0;
    greatest = std::max(greatest, key);
  }
  const auto bits = static_cast<unsigned>(std::bit_width(count | 2));
  // Spare buckets shorten the lists, which pays only while they are in the cache.
  const unsigned bucketBits = bits > maxFilteredBits ? bits : bits + 2;
  const size_t buckets = size_t{1} << bucketBits;
  isDirect = static_cast<size_t>(cellOf(greatest)) < buckets;
  lastBucket = static_cast<uint32_t>(isDirect ? cellOf(greatest) + 1 : buckets - 1);
  bucketShift = 32 - bucketBits;
  filterShift = 32 - bits;
  reserveOnHugePages(heads, size_t{lastBucket} + 1);
  heads.assign(size_t{lastBucket} + 1, none);
  filter.assign(isDirect || slack != 0 || bits > maxFilteredBits ? 0 : size_t{1} << bits, 0);
  for (auto tuple = static_cast<uint32_t>(indexed.size()); tuple-- > 0;) {
    if (keys[tuple] < 0)
      continue;
    if (const Key later = keys[tuple - std::min(tuple, lookAhead)]; later >= 0)
      __builtin_prefetch(&heads[bucketOf(cellOf(later))]);
    links[tuple] = std::exchange(heads[bucketOf(cellOf(keys[tuple]))], tuple);
    if (const uint32_t hash = hashOf(keys[tuple]); !filter.empty())
      filter[hash >> filterShift] |= bitsOf(hash);
  }
}

#ifdef __x86_64__
// NOLINTBEGIN(portability-simd-intrinsics)
/// Compilers do not make a gather of sift's loop, and it is most of a large join's time.
[[gnu::target("avx512f")]] void KeyIndex::siftByGather(const int32_t *keys,
                                                       MutableArrayRef<uint64_t> lanes) const {
  constexpr __mmask16 all = 0xFFFF;
  const __m512i one = _mm512_set1_epi32(1);
  const __m512i shift = _mm512_set1_epi32(static_cast<int>(filterShift));
  for (uint64_t &group : lanes) {
    uint64_t kept = 0;
    for (unsigned lane = 0; group != 0 && lane < 64; lane += 16) {
      const __m512i hash = _mm512_mullo_epi32(_mm512_loadu_si512(keys + lane),
                                              _mm512_set1_epi32(static_cast<int>(multiplier)));
      const __m512i words = _mm512_mask_i32gather_epi32(_mm512_setzero_si512(), all,
                                                        _mm512_maskz_srlv_epi32(all, hash, shift),
                                                        filter.data(), sizeof(uint32_t));
      const __m512i found =
          _mm512_maskz_rorv_epi32(all, words, _mm512_maskz_srli_epi32(all, hash, 2)) &
          _mm512_maskz_rorv_epi32(all, words, _mm512_maskz_srli_epi32(all, hash, 7)) &
          _mm512_maskz_rorv_epi32(all, words, _mm512_maskz_srli_epi32(all, hash, 12));
      kept |= uint64_t{_mm512_test_epi32_mask(found, one)} << lane;
    }
    group &= kept;
    keys += 64;
  }
}
// NOLINTEND(portability-simd-intrinsics)
#endif

template <class Key> void KeyIndex::sift(const Key *keys, MutableArrayRef<uint64_t> lanes) const {
#ifdef __x86_64__
  if constexpr (std::is_same_v<Key, int32_t>) {
    if (hostVectorLevel() == VectorLevel::Avx512) {
      siftByGather(keys, lanes);
      return;
    }
  }
#endif
  for (uint64_t &group : lanes) {
    uint64_t kept = 0;
    for (unsigned lane = 0; group != 0 && lane < 64; ++lane) {
      const uint32_t hash = hashOf(keys[lane]);
      kept |= uint64_t{(bitsOf(hash) & ~filter[hash >> filterShift]) == 0} << lane;
    }
    group &= kept;
    keys += 64;
  }
}

template <class Key, class Own>
void KeyIndex::walk(const Key *keys, ArrayRef<uint64_t> lanes, const Own *own,
                    std::vector<Match> &matches) const {
  const auto forEachLane = [&](auto visit) {
    for (uint32_t group = 0; group < lanes.size(); ++group)
      for (uint64_t bits = lanes[group]; bits != 0; bits &= bits - 1)
        visit((64 * group) + std::countr_zero(bits));
  };
  // A large index is not in the cache, and this way its misses overlap.
  if (filter.empty() && heads.size() > 1 << 16) {
    forEachLane([&](uint32_t lane) { __builtin_prefetch(&heads[bucketOf(cellOf(keys[lane]))]); });
    forEachLane([&](uint32_t lane) {
      const uint32_t first = heads[bucketOf(cellOf(keys[lane]))];
      __builtin_prefetch(own + (first == none ? 0 : first));
      __builtin_prefetch(links + (first == none ? 0 : first));
    });
  }
  forEachLane([&](uint32_t lane) {
    const int64_t key = keys[lane]; // NOLINT(bugprone-signed-char-misuse): it is a number.
    // A band meets at most two cells, whose lists are merged.
    const uint32_t low = bucketOf(cellOf(key));
    const uint32_t high = slack == 0 ? low : bucketOf(cellOf(key + slack));
    for (uint32_t a = heads[low], b = low == high ? none : heads[high]; a != b; a = links[a]) {
      if (b < a)
        std::swap(a, b);
      if (static_cast<uint64_t>(own[a] - key) > static_cast<uint64_t>(slack))
        continue;
      Match &match = matches.emplace_back();
      match.lane = lane;
      match.tuple = a;
    }
  });
}

template <class Key>
void KeyIndex::find(const Key *keys, MutableArrayRef<uint64_t> lanes,
                    std::vector<Match> &matches) const {
  if (!filter.empty())
    sift(keys, lanes);
  indexed.visit([&](const auto *own) { walk(keys, lanes, own, matches); });
}

template void KeyIndex::find(const int8_t *, MutableArrayRef<uint64_t>, std::vector<Match> &) const;
template void KeyIndex::find(const int16_t *, MutableArrayRef<uint64_t>,
                             std::vector<Match> &) const;
template void KeyIndex::find(const int32_t *, MutableArrayRef<uint64_t>,
                             std::vector<Match> &) const;
template void KeyIndex::find(const int64_t *, MutableArrayRef<uint64_t>,
                             std::vector<Match> &) const;

} // namespace cpc::tabulate
