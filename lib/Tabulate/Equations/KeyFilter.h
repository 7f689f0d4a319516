// A Bloom filter: it tells in a fraction of a nanosecond that a key is not among some others.
#pragma once

#include "cpc/Support/LLVM.h"

#include <vector>

namespace cpc::tabulate {

constexpr uint32_t keyMultiplier = 0x9E3779B1;

inline uint32_t hashOfKey(int64_t key) {
  return (static_cast<uint32_t>(key) + (static_cast<uint32_t>(key >> 32) * 0x85EBCA6B)) *
         keyMultiplier;
}

class KeyFilter {
public:
  /// A filter for more keys would not stay in the cache.
  static constexpr size_t maxKeys = (1 << 17) - 1;

  /// Keys that differ only in their last `cellShift` bits count as one.
  KeyFilter(size_t keys, unsigned cellShift);

  void add(int64_t key) {
    const uint32_t hash = hashOfKey(key >> cellShift);
    words[hash >> shift] |= bitsOf(hash);
  }

  /// `lanes` has a bit for each of `keys`. Clears most of those that were never added.
  template <class Key> void dropAbsent(const Key *keys, MutableArrayRef<uint64_t> lanes) const;

private:
  /// Three bits of a word, from the bits of a hash that do not choose the word.
  static uint32_t bitsOf(uint32_t hash) {
    return (1U << ((hash >> 2) % 32)) | (1U << ((hash >> 7) % 32)) | (1U << ((hash >> 12) % 32));
  }
  void dropAbsentByGather(const int32_t *keys, MutableArrayRef<uint64_t> lanes) const;

  unsigned cellShift;
  unsigned shift;
  std::vector<uint32_t> words;
};

} // namespace cpc::tabulate
