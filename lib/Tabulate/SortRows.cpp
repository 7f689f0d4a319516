#include "Enumerate.h"

#include <numeric>

namespace cpc::tabulate {

/// `entries` has `width` for each row, and row i goes to `placeOf(i)`.
template <class PlaceOf>
static IntArray scatter(const IntArray &entries, size_t width, PlaceOf placeOf) {
  IntArray result(entries.width(), entries.size());
  entries.visit([&]<class T>(const T *from) {
    T *to = reinterpret_cast<T *>(result.bytes());
    for (size_t row = 0, rows = entries.size() / width; row < rows; ++row) {
      T *place = to + (placeOf(row) * width);
      __builtin_prefetch(place + (64 / sizeof(T)), 1);
      for (size_t column = 0; column < width; ++column)
        place[column] = *from++;
    }
  });
  return result;
}

/// One pass of a radix sort.
static void sortByColumn(Rows &rows, ArrayRef<uint32_t> sizes, size_t column, bool movesCosts) {
  const size_t arity = sizes.size();
  rows.indices = rows.indices.visit([&](const auto *indices) {
    std::vector<uint32_t> starts(size_t{sizes[column]} + 1);
    for (size_t row = 0; row < rows.costs.size(); ++row)
      ++starts[indices[(row * arity) + column] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<uint32_t> next;
    const auto placeOf = [&](size_t row) { return next[indices[(row * arity) + column]]++; };
    if (movesCosts) {
      next = starts;
      rows.costs = scatter(rows.costs, 1, placeOf);
    }
    next = std::move(starts);
    return scatter(rows.indices, arity, placeOf);
  });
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
  rows.indices = scatter(rows.indices, arity, [&](size_t row) { return places[row]; });
  rows.costs = scatter(rows.costs, 1, [&](size_t row) { return places[row]; });
}

void sortRows(Rows &rows, ArrayRef<uint32_t> sizes, size_t columns) {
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
    sortByColumn(rows, sizes, columns, costsDiffer);
}

} // namespace cpc::tabulate
