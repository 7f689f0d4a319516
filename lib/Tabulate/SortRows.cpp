#include "Enumerate.h"

#include <numeric>

namespace cpc::tabulate {

/// The rows in the order of their first `columns`. It is a radix sort, from the last of those.
template <class Index>
static std::vector<uint32_t> orderOf(const Index *indices, size_t count, ArrayRef<uint32_t> sizes,
                                     size_t columns) {
  const size_t arity = sizes.size();
  std::vector<uint32_t> order;
  reserveOnHugePages(order, count);
  order.resize(count);
  std::iota(order.begin(), order.end(), 0);
  if (count < *llvm::max_element(sizes) / 16) {
    llvm::stable_sort(order, [&](size_t a, size_t b) {
      return std::ranges::lexicographical_compare(ArrayRef(indices + (a * arity), columns),
                                                  ArrayRef(indices + (b * arity), columns));
    });
    return order;
  }
  std::vector<uint32_t> sorted;
  reserveOnHugePages(sorted, count);
  sorted.resize(count);
  for (size_t column = columns; column-- > 0; order.swap(sorted)) {
    std::vector<uint32_t> starts(size_t{sizes[column]} + 1);
    for (size_t row = 0; row < count; ++row)
      ++starts[indices[(row * arity) + column] + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const size_t row : order)
      sorted[starts[indices[(row * arity) + column]]++] = static_cast<uint32_t>(row);
  }
  return order;
}

static IntArray gather(const IntArray &entries, ArrayRef<uint32_t> order, size_t width) {
  constexpr size_t lookAhead = 16;
  IntArray result(entries.width(), entries.size());
  entries.visit([&]<class T>(const T *from) {
    T *to = reinterpret_cast<T *>(result.bytes());
    for (size_t i = 0; i < order.size(); ++i) {
      __builtin_prefetch(from + (order[std::min(i + lookAhead, order.size() - 1)] * width));
      for (size_t column = 0; column < width; ++column)
        *to++ = from[(order[i] * width) + column];
    }
  });
  return result;
}

void sortRows(Rows &rows, ArrayRef<uint32_t> sizes, size_t columns) {
  if (columns == 0 || rows.costs.size() < 2)
    return;
  const std::vector<uint32_t> order = rows.indices.visit(
      [&](const auto *indices) { return orderOf(indices, rows.costs.size(), sizes, columns); });
  rows.indices = gather(rows.indices, order, sizes.size());
  const bool areAllEqual = rows.costs.visit(
      [&](const auto *costs) { return llvm::all_equal(ArrayRef(costs, order.size())); });
  if (!areAllEqual)
    rows.costs = gather(rows.costs, order, 1);
}

} // namespace cpc::tabulate
