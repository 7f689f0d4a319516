#include "Equations/KeyIndex.h"

#include "cpc/Support/Parallel.h"
#include "cpc/Support/Simd.h"

#include <bit>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace cpc::tabulate {
namespace {

using Link = uint32_t;
constexpr Link none = UINT32_MAX;
constexpr unsigned tagBits = 7;
constexpr Link hasMore = 1 << tagBits;
constexpr Link tagMask = hasMore - 1;
uint32_t tupleOf(Link link) { return link >> (tagBits + 1); }

/// A slot, above a tag. The list of a cell is in the first slot from there on that has its tag, or
/// is empty. No tag is that of `none`.
using Address = uint32_t;
uint32_t homeOf(Address address) { return address >> tagBits; }

/// A search starts at a multiple of this, so the slots that it reads at once are in one cache line.
constexpr uint32_t scanWidth = 4;
/// A table with more slots is not in the cache.
constexpr size_t cachedSlots = 1 << 17;

struct Addressing {
  Addressing(size_t slots, unsigned cellShift, bool isDirect)
      : lastSlot(static_cast<uint32_t>(slots - 1)), hashShift(std::countl_zero(lastSlot | 1)),
        cellShift(cellShift), isDirect(isDirect) {}

  /// Narrow keys stay in 32 bits, so that a vector holds more of them.
  template <class Key> [[gnu::always_inline]] Address operator()(Key key) const {
    using Cell = std::conditional_t<sizeof(Key) <= sizeof(uint32_t), uint32_t, uint64_t>;
    const Cell cell =
        static_cast<Cell>(key) >> std::min<unsigned>(cellShift, (8 * sizeof(Cell)) - 1);
    const uint32_t hash = hashOfKey(static_cast<int64_t>(cell));
    return isDirect ? static_cast<uint32_t>(std::min<Cell>(cell, lastSlot)) << tagBits
                    : (((hash >> hashShift) & -scanWidth) << tagBits) |
                          std::min((hash >> 4) & tagMask, tagMask - 1);
  }

  uint32_t lastSlot;
  unsigned hashShift;
  unsigned cellShift;
  bool isDirect;
};

/// A negative key gets `none`.
template <class Key>
[[gnu::always_inline]] inline void addressAll(ArrayRef<Key> keys, Addressing addressOf,
                                              Address *__restrict addresses) {
  for (const Key key : keys)
    *addresses++ = addressOf(key) | (key < 0 ? none : 0);
}

template <class Key>
[[gnu::always_inline]] inline std::pair<uint32_t, Key> countAndGreatest(ArrayRef<Key> keys) {
  uint32_t count = 0;
  Key greatest = 0;
  for (const Key key : keys) {
    count += key >= 0;
    greatest = std::max(greatest, key);
  }
  return {count, greatest};
}

/// The first slot with this tag or with no list, or else `end`.
[[gnu::always_inline]] inline Link *scan(Link *slot, const Link *end, Link tag) {
#ifdef __SSE2__
  // NOLINTBEGIN(portability-simd-intrinsics): four at a time, there is no branch to mispredict.
  for (const __m128i mask = _mm_set1_epi32(tagMask); end - slot >= scanWidth; slot += scanWidth) {
    const __m128i tags = _mm_loadu_si128(reinterpret_cast<const __m128i *>(slot)) & mask;
    const __m128i stops =
        _mm_cmpeq_epi32(tags, _mm_set1_epi32(static_cast<int>(tag))) | _mm_cmpeq_epi32(tags, mask);
    if (const auto bits = static_cast<unsigned>(_mm_movemask_ps(_mm_castsi128_ps(stops))))
      return slot + std::countr_zero(bits);
  }
  // NOLINTEND(portability-simd-intrinsics)
#endif
  while (slot != end && (*slot & tagMask) != tag && *slot != none)
    ++slot;
  return slot;
}

[[gnu::always_inline]] inline Link &slotOf(MutableArrayRef<Link> slots, Address address) {
  Link *slot = scan(slots.data() + homeOf(address), slots.end(), address & tagMask);
  return slot != slots.end() ? *slot : *scan(slots.data(), slots.end(), address & tagMask);
}

[[gnu::always_inline]] inline void prepend(Link &slot, Address address, uint32_t tuple,
                                           Link *links) {
  Link link = (tuple << (tagBits + 1)) | (address & tagMask);
  if (slot != none) {
    links[tuple] = slot;
    link |= hasMore;
  }
  slot = link;
}

template <class Visit>
[[gnu::always_inline]] inline void forEachLane(ArrayRef<uint64_t> lanes, Visit visit) {
  for (uint32_t group = 0; group < lanes.size(); ++group)
    for (uint64_t bits = lanes[group]; bits != 0; bits &= bits - 1)
      visit((64 * group) + std::countr_zero(bits));
}

/// Visits each of `lanes`, having asked for its slot some visits earlier, so that misses overlap.
template <class Visit>
[[gnu::always_inline]] inline void forEachAhead(ArrayRef<uint32_t> lanes, const Address *addresses,
                                                const Link *slots, Visit visit) {
  constexpr size_t ahead = 32;
  for (size_t i = 0; i < lanes.size() + ahead; ++i) {
    if (i < lanes.size())
      __builtin_prefetch(slots + homeOf(addresses[lanes.data()[i]]));
    if (i >= ahead)
      visit(lanes.data()[i - ahead]);
  }
}

} // namespace

KeyIndex::KeyIndex(IntArray keys, int64_t slack, unsigned threads)
    : indexed(std::move(keys)), slack(slack),
      cellShift(std::bit_width(static_cast<uint64_t>(slack))),
      linkStorage(sizeof(Link), indexed.size()),
      links(reinterpret_cast<Link *>(linkStorage.bytes())) {
  CPC_ASSERT(indexed.size() <= tupleOf(none) + 1, "a link holds any tuple");
  indexed.visit([&](const auto *entries) { build(ArrayRef(entries, indexed.size()), threads); });
}

template <class Key> void KeyIndex::build(ArrayRef<Key> keys, unsigned threads) {
  const auto [count, greatest] = Vectorised<countAndGreatest<Key>>::run(keys);
  // Spare slots shorten the searches, which pays only while they are in the cache.
  const size_t hashed =
      std::bit_ceil(std::max(size_t{count} * 3 / 2, std::min(8 * size_t{count + 1}, cachedSlots)));
  const size_t cells = (static_cast<size_t>(greatest) >> cellShift) + 1;
  isDirect = cells < hashed;
  slotStorage.resize(isDirect ? cells + 1 : hashed);
  slots = {reinterpret_cast<Link *>(slotStorage.bytes()), slotStorage.size()};

  // Each part reads all keys, so more parts would gain little.
  constexpr unsigned maxParts = 4;
  const unsigned parts = slots.size() > cachedSlots ? std::min(threads, maxParts) : 1;
  std::vector<std::vector<uint32_t>> overflows(parts);
  parallelFor(parts, parts, [&](size_t part, unsigned) {
    overflows[part] = fill(keys, slots.size() * part / parts, slots.size() * (part + 1) / parts);
  });
  const Addressing addressOf(slots.size(), cellShift, isDirect);
  for (const std::vector<uint32_t> &tuples : overflows)
    for (const uint32_t tuple : tuples)
      prepend(slotOf(slots, addressOf(keys[tuple])), addressOf(keys[tuple]), tuple, links);

  isInverse = isDirect && slack == 0 &&
              llvm::all_of(slots, [](Link link) { return link == none || (link & hasMore) == 0; });
  if (isDirect || count > KeyFilter::maxKeys)
    return;
  filter.emplace(count, cellShift);
  for (const Key key : keys) {
    if (key < 0)
      continue;
    filter->add(key);
    filter->add(std::max<int64_t>(key - slack, 0));
  }
}

template <class Key>
std::vector<uint32_t> KeyIndex::fill(ArrayRef<Key> keys, size_t begin, size_t end) {
  const Addressing addressOf(slots.size(), cellShift, isDirect);
  const auto firstAddress = static_cast<Address>(begin << tagBits);
  const auto lastAddress = static_cast<Address>((end << tagBits) - 2);
  Link *const table = slots.data();
  std::fill(table + begin, table + end, none);
  std::array<Address, maxLanes> addresses{};
  std::array<uint32_t, maxLanes> own{};
  std::vector<uint32_t> overflow;
  // From the last, so that the tuples of each cell increase.
  while (!keys.empty()) {
    const ArrayRef<Key> batch = keys.take_back(maxLanes);
    keys = keys.drop_back(batch.size());
    Vectorised<addressAll<Key>>::run(batch, addressOf, addresses.data());
    size_t count = 0;
    for (auto lane = static_cast<uint32_t>(batch.size()); lane-- > 0;) {
      own[count] = lane;
      count += addresses[lane] - firstAddress <= lastAddress - firstAddress;
    }
    forEachAhead(ArrayRef(own).take_front(count), addresses.data(), table, [&](uint32_t lane) {
      const Address address = addresses[lane];
      const auto tuple = static_cast<uint32_t>(keys.size() + lane);
      if (Link *slot = scan(table + homeOf(address), table + end, address & tagMask);
          slot != table + end)
        prepend(*slot, address, tuple, links);
      else
        overflow.push_back(tuple);
    });
  }
  return overflow;
}

template <class Key>
ArrayRef<KeyIndex::Match> KeyIndex::invert(const Key *keys, ArrayRef<uint64_t> lanes,
                                           Match *room) const {
  Match *end = room;
  forEachLane(lanes, [&, table = slots.data(), last = slots.size() - 1](uint32_t lane) {
    const Link link = table[std::min(static_cast<size_t>(keys[lane]), last)];
    end->lane = lane;
    end->tuple = tupleOf(link);
    end += link != none;
  });
  return {room, end};
}

template <class Key, class Own>
bool KeyIndex::search(const Key *keys, ArrayRef<uint64_t> lanes, const Own *own,
                      std::vector<Match> &room, Take take) const {
  const Addressing addressOf(slots.size(), cellShift, isDirect);
  const MutableArrayRef<Link> table = slots;
  const auto width = static_cast<uint64_t>(slack);
  // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): only what is written is read.
  std::array<uint32_t, maxLanes> probed;
  std::array<Address, maxLanes> addresses;
  // NOLINTEND(cppcoreguidelines-pro-type-member-init)
  size_t count = 0;
  forEachLane(lanes, [&](uint32_t lane) { probed[count++] = lane; });
  if (count > 8 * lanes.size())
    Vectorised<addressAll<Key>>::run({keys, 64 * lanes.size()}, addressOf, addresses.data());
  else
    forEachLane(lanes, [&](uint32_t lane) { addresses[lane] = addressOf(keys[lane]); });

  Match *end = room.data();
  const Match *limit = room.data() + room.size();
  const auto takeList = [&](Link link, uint32_t lane) __attribute__((always_inline)) {
    for (; link != none; link = (link & hasMore) == 0 ? none : links[tupleOf(link)]) {
      if (static_cast<uint64_t>(own[tupleOf(link)] - int64_t{keys[lane]}) > width)
        continue;
      if (end == limit) [[unlikely]] {
        room.resize(2 * room.size());
        end = room.data() + (room.size() / 2);
        limit = room.data() + room.size();
      }
      end->lane = lane;
      end++->tuple = tupleOf(link);
    }
  };
  bool goesOn = true;
  const auto takeLane = [&](uint32_t lane) __attribute__((always_inline)) {
    // One lane may match the whole index, so `room` never waits for all of them.
    if (end - room.data() >= maxLanes) [[unlikely]]
      goesOn = take({room.data(), std::exchange(end, room.data())});
    if (!goesOn)
      return;
    const ptrdiff_t first = end - room.data();
    const Link &low = slotOf(table, addresses[lane]);
    takeList(low, lane);
    if (width == 0)
      return;
    if (const Link &high = slotOf(table, addressOf(keys[lane] + slack)); &high != &low)
      takeList(high, lane);
    std::ranges::sort(room.data() + first, end, {}, &Match::tuple);
  };
  forEachAhead(ArrayRef(probed).take_front(count), addresses.data(), table.data(), takeLane);
  return goesOn && take({room.data(), end});
}

template <class Key>
bool KeyIndex::find(const Key *keys, MutableArrayRef<uint64_t> lanes, std::vector<Match> &room,
                    Take take) const {
  CPC_ASSERT(64 * lanes.size() <= maxLanes, "the caller takes a few keys at a time");
  room.resize(std::max<size_t>(room.size(), maxLanes));
  if (isInverse)
    return take(invert(keys, lanes, room.data()));
  if (filter)
    filter->dropAbsent(keys, lanes);
  return indexed.visit([&](const auto *own) { return search(keys, lanes, own, room, take); });
}

using Lanes = MutableArrayRef<uint64_t>;
template bool KeyIndex::find(const int8_t *, Lanes, std::vector<Match> &, Take) const;
template bool KeyIndex::find(const int16_t *, Lanes, std::vector<Match> &, Take) const;
template bool KeyIndex::find(const int32_t *, Lanes, std::vector<Match> &, Take) const;
template bool KeyIndex::find(const int64_t *, Lanes, std::vector<Match> &, Take) const;

} // namespace cpc::tabulate
