// Finds the tuples of an equation's indexed side by their keys.
#pragma once

#include "cpc/Support/IntArray.h"

#include <vector>

namespace cpc::tabulate {

class KeyIndex {
public:
  /// `keys` has one for each tuple; a negative one leaves it out. A key finds those from itself up
  /// to `slack` more.
  KeyIndex(IntArray keys, int64_t slack);

  struct Match {
    uint32_t lane;
    uint32_t tuple;
  };

  /// `lanes` has a bit for each key that counts. Appends their matches, in increasing order.
  template <class Key>
  void find(const Key *keys, MutableArrayRef<uint64_t> lanes, std::vector<Match> &matches) const;

private:
  static constexpr uint32_t none = UINT32_MAX;
  static constexpr uint32_t multiplier = 0x9E3779B1;

  static uint32_t hashOf(int64_t cell) {
    return (static_cast<uint32_t>(cell) + (static_cast<uint32_t>(cell >> 32) * 0x85EBCA6B)) *
           multiplier;
  }
  /// Three bits of a word of the filter, from the bits of a hash that do not choose the word.
  static uint32_t bitsOf(uint32_t hash) {
    return (1U << ((hash >> 2) % 32)) | (1U << ((hash >> 7) % 32)) | (1U << ((hash >> 12) % 32));
  }
  int64_t cellOf(int64_t key) const { return slack == 0 ? key : key / (slack + 1); }
  uint32_t bucketOf(int64_t cell) const {
    return isDirect ? static_cast<uint32_t>(std::min<int64_t>(cell, lastBucket))
                    : hashOf(cell) >> bucketShift;
  }

  template <class Key> void build(const Key *keys);
  /// Takes from `lanes` most of those whose keys find nothing.
  template <class Key> void sift(const Key *keys, MutableArrayRef<uint64_t> lanes) const;
  void siftByGather(const int32_t *keys, MutableArrayRef<uint64_t> lanes) const;
  template <class Key, class Own>
  void walk(const Key *keys, ArrayRef<uint64_t> lanes, const Own *own,
            std::vector<Match> &matches) const;

  IntArray indexed;
  int64_t slack;
  /// The keys are so close that each cell has a bucket of its own. The last one is then empty.
  bool isDirect = false;
  uint32_t lastBucket = 0;
  unsigned bucketShift = 0;
  unsigned filterShift = 0;
  /// A Bloom filter of the keys, if it is small enough for the cache.
  std::vector<uint32_t> filter;
  /// The first tuple of each bucket, and for each tuple the next of its bucket.
  std::vector<uint32_t> heads;
  IntArray linkStorage;
  uint32_t *links;
};

} // namespace cpc::tabulate
