// Choosing a table's default: a vectorised count settles most tables, and a histogram the rest.
#include "cpc/IR/Table.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Simd.h"

#include <vector>

namespace cpc::ir {
namespace {

template <class T>
[[gnu::always_inline]] inline size_t countEqual(const T *costs, size_t size, T cost) {
  constexpr size_t block = 1 << 15;
  size_t count = 0;
  for (size_t begin = 0; begin < size; begin += block) {
    uint16_t inBlock = 0;
    for (size_t i = begin; i < std::min(begin + block, size); ++i)
      inBlock += costs[i] == cost;
    count += inBlock;
  }
  return count;
}

template <class T> [[gnu::always_inline]] inline T greatestOf(const T *costs, size_t size) {
  T greatest = 0;
  for (size_t i = 0; i < size; ++i)
    greatest = std::max(greatest, costs[i]);
  return greatest;
}

/// Of the costs that `count` finds `most` times, the one whose last occurrence comes first.
/// `count` gives a reference, which this clears.
template <class T, class Count>
T firstToReach(ArrayRef<T> costs, uint64_t most, size_t tied, Count count) {
  for (const T cost : llvm::reverse(costs))
    if (std::exchange(count(cost), 0) == most && --tied == 0)
      return cost;
  llvm_unreachable("every tied cost occurs");
}

/// With one counter for each possible cost.
template <class T> T byHistogram(ArrayRef<T> costs, size_t bins, unsigned threads) {
  threads =
      threadsFor(static_cast<double>(costs.size()), 1e6 + 8.0 * static_cast<double>(bins), threads);
  std::vector<std::vector<uint64_t>> parts(threads);
  parallelFor(threads, threads, [&](size_t part, unsigned) {
    parts[part].resize(bins);
    uint64_t *counts = parts[part].data() - forbidden;
    const size_t begin = costs.size() * part / threads;
    for (const T cost : costs.slice(begin, costs.size() * (part + 1) / threads - begin))
      ++counts[cost];
  });
  std::vector<uint64_t> &counts = parts[0];
  for (const auto &part : llvm::drop_begin(parts))
    std::ranges::transform(counts, part, counts.begin(), std::plus<>());
  const auto most = llvm::max_element(counts);
  const size_t tied = llvm::count(counts, *most);
  if (tied == 1)
    return static_cast<T>(most - counts.begin() + forbidden);
  return firstToReach(costs, *most, tied,
                      [&](T cost) -> auto & { return counts[cost - forbidden]; });
}

/// For costs too far apart for a histogram. One pass, which tracks the leader.
template <class T> T byHashing(ArrayRef<T> costs) {
  struct Bin {
    T cost;
    uint32_t count;
  };
  constexpr size_t smallTable = 1 << 14;
  std::vector<Bin> bins(std::bit_ceil(std::min(4 * costs.size(), smallTable)));
  const auto binOf = [](std::vector<Bin> &table, T cost) -> Bin & {
    size_t slot = (static_cast<uint64_t>(cost) * 0x9E3779B97F4A7C15) >> 32;
    for (slot &= table.size() - 1; table[slot].count != 0 && table[slot].cost != cost;)
      slot = (slot + 1) & (table.size() - 1);
    return table[slot];
  };
  Bin leader{};
  size_t distinct = 0;
  for (const T cost : costs) {
    Bin &bin = binOf(bins, cost);
    bin.cost = cost;
    distinct += bin.count == 0;
    if (++bin.count > leader.count)
      leader = bin;
    if (4 * distinct > 3 * bins.size()) {
      std::vector<Bin> grown(2 * bins.size());
      for (const Bin &old : bins)
        if (old.count != 0)
          binOf(grown, old.cost) = old;
      bins = std::move(grown);
    }
  }
  return leader.cost;
}

template <class T> T mostFrequent(ArrayRef<T> costs, unsigned threads) {
  // A cost with a majority most likely wins a vote among entries spread over the table.
  constexpr size_t voters = 63;
  T candidate = costs[0];
  size_t lead = 0;
  for (size_t voter = 0; voter < voters; ++voter) {
    const T cost = costs[((voter * 0x9E3779B9 & UINT32_MAX) * costs.size()) >> 32];
    candidate = lead == 0 ? cost : candidate;
    lead = cost == candidate ? lead + 1 : lead - 1;
  }
  if (2 * Vectorised<countEqual<T>>::run(costs.data(), costs.size(), candidate) > costs.size())
    return candidate;

  const auto greatest =
      static_cast<uint64_t>(Vectorised<greatestOf<T>>::run(costs.data(), costs.size()));
  if (greatest < std::min<size_t>(costs.size() + 256, size_t{1} << 22))
    return byHistogram(costs, greatest + 1 - forbidden, threads);
  return byHashing(costs);
}

} // namespace

Cost mostFrequentCost(const IntArray &costs, unsigned threads) {
  return costs.visit([&]<class T>(const T *entries) -> Cost {
    return mostFrequent(ArrayRef(entries, costs.size()), threads);
  });
}

} // namespace cpc::ir
