#include "Enumerate/Enumerate.h"

#include "cpc/Support/Parallel.h"

#include <numeric>

namespace cpc::tabulate {

/// Both arrays have `width` entries for each row. Row i of those from `begin` to `end` goes to
/// `placeOf(i)`.
template <class PlaceOf>
static void scatter(const IntArray &entries, IntArray &result, size_t width, size_t begin,
                    size_t end, PlaceOf placeOf) {
  entries.visit([&]<class T>(const T *from) {
    T *to = reinterpret_cast<T *>(result.bytes());
    for (size_t row = begin; row < end; ++row) {
      T *place = to + (placeOf(row) * width);
      __builtin_prefetch(place + (64 / sizeof(T)), 1);
      for (size_t column = 0; column < width; ++column)
        place[column] = from[(row * width) + column];
    }
  });
}

static IntArray roomFor(const IntArray &entries) {
  return IntArray(entries.width(), entries.size());
}

/// One pass of a radix sort. Each thread counts and moves a stretch of the rows.
static void sortByColumn(Rows &rows, ArrayRef<uint32_t> sizes, size_t column, bool movesCosts,
                         unsigned threads) {
  const size_t arity = sizes.size();
  const size_t count = rows.costs.size();
  constexpr double rowsPerThread = 1e5;
  const unsigned parts =
      threadsFor(static_cast<double>(count), std::fmax(rowsPerThread, sizes[column]), threads);
  const auto startOf = [&](size_t part) { return count * part / parts; };
  IntArray sorted = roomFor(rows.indices);
  IntArray costs = movesCosts ? roomFor(rows.costs) : IntArray();
  rows.indices.visit([&](const auto *indices) {
    // For each part and value, the rows that have it, and then where the first of them goes.
    std::vector<std::vector<uint32_t>> starts(parts, std::vector<uint32_t>(sizes[column]));
    parallelFor(parts, parts, [&](size_t part, unsigned) {
      for (size_t row = startOf(part), end = startOf(part + 1); row < end; ++row)
        ++starts[part][indices[(row * arity) + column]];
    });
    for (uint32_t value = 0, total = 0; value < sizes[column]; ++value)
      for (std::vector<uint32_t> &own : starts)
        total += std::exchange(own[value], total);
    parallelFor(parts, parts, [&](size_t part, unsigned) {
      const auto move = [&](const IntArray &from, IntArray &to, size_t width) {
        std::vector<uint32_t> next = starts[part];
        scatter(from, to, width, startOf(part), startOf(part + 1),
                [&](size_t row) { return next[indices[(row * arity) + column]]++; });
      };
      move(rows.indices, sorted, arity);
      if (movesCosts)
        move(rows.costs, costs, 1);
    });
  });
  rows.indices = std::move(sorted);
  if (movesCosts)
    rows.costs = std::move(costs);
}

static void sortByComparing(Rows &rows, size_t arity, size_t columns) {
  std::vector<uint32_t> order(rows.costs.size());
  std::iota(order.begin(), order.end(), 0);
  rows.indices.visit([&](const auto *indices) {
    llvm::stable_sort(order, [&](size_t a, size_t b) {
      return std::ranges::lexicographical_compare(ArrayRef(indices + (a * arity), columns),
                                                  ArrayRef(indices + (b * arity), columns));
    });
  });
  std::vector<uint32_t> places(order.size());
  for (const auto [place, row] : llvm::enumerate(order))
    places[row] = static_cast<uint32_t>(place);
  const auto move = [&](IntArray &entries, size_t width) {
    IntArray sorted = roomFor(entries);
    scatter(entries, sorted, width, 0, places.size(), [&](size_t row) { return places[row]; });
    entries = std::move(sorted);
  };
  move(rows.indices, arity);
  move(rows.costs, 1);
}

void sortRows(Rows &rows, ArrayRef<uint32_t> sizes, size_t columns, unsigned threads) {
  // Each pass moves every row whole, and counts every value.
  constexpr size_t maxMovedPerRow = 200;
  const size_t count = rows.costs.size();
  if (columns == 0 || count < 2)
    return;
  if (columns * sizes.size() > maxMovedPerRow || count < *llvm::max_element(sizes) / 16) {
    sortByComparing(rows, sizes.size(), columns);
    return;
  }
  const bool costsDiffer =
      rows.costs.visit([&](const auto *costs) { return !llvm::all_equal(ArrayRef(costs, count)); });
  while (columns-- > 0)
    sortByColumn(rows, sizes, columns, costsDiffer, threads);
}

} // namespace cpc::tabulate
