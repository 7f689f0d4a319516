// Finds the tuples of an equation's indexed side by their keys.
#pragma once

#include "Equations/KeyFilter.h"
#include "cpc/Support/IntArray.h"

#include <optional>

namespace cpc::tabulate {

/// Keys fall into cells that are wider than the slack, so a band meets at most two. A hash table
/// leads from a cell to a list of its tuples, which a few other cells may share.
class KeyIndex {
public:
  /// `keys` has one for each tuple; a negative one leaves it out. A key finds those from itself up
  /// to `slack` more.
  KeyIndex(IntArray keys, int64_t slack, unsigned threads);

  struct Match {
    uint32_t lane;
    uint32_t tuple;
  };

  /// The most keys that one call of find() takes.
  static constexpr uint32_t maxLanes = 1024;

  /// Returns whether to go on.
  using Take = function_ref<bool(ArrayRef<Match>)>;

  /// `lanes` has a bit for each key that counts. Gives `take` their matches in increasing order, a
  /// few lanes at a time, and returns false if it did. `room` is only memory to use again.
  template <class Key>
  bool find(const Key *keys, MutableArrayRef<uint64_t> lanes, std::vector<Match> &room,
            Take take) const;

private:
  /// From the top: a tuple in 24 bits, a bit that says that `links` has another after it, and a tag
  /// of 7 bits from its cell's hash. So most searches touch nothing but the table.
  using Link = uint32_t;

  template <class Key> void build(ArrayRef<Key> keys, unsigned threads);
  /// Fills the slots from `begin` to `end`, and returns the tuples that would pass the end.
  template <class Key> std::vector<uint32_t> fill(ArrayRef<Key> keys, size_t begin, size_t end);
  template <class Key, class Own>
  bool search(const Key *keys, ArrayRef<uint64_t> lanes, const Own *own, std::vector<Match> &room,
              Take take) const;
  template <class Key>
  ArrayRef<Match> invert(const Key *keys, ArrayRef<uint64_t> lanes, Match *room) const;

  IntArray indexed;
  int64_t slack;
  unsigned cellShift;
  /// The cells are so few that each has its own slot. The last is empty, and takes all later cells.
  bool isDirect = false;
  /// Besides, there is no slack, and no two tuples have the same key: the table is an inverse.
  bool isInverse = false;
  std::optional<KeyFilter> filter;
  IntArray slotStorage{sizeof(Link)};
  MutableArrayRef<Link> slots;
  IntArray linkStorage;
  Link *links;
};

} // namespace cpc::tabulate
