#include "cpc/IR/TableBuilder.h"

#include <numeric>

namespace cpc::ir {

TableBuilder::TableBuilder(Sizes sizes, Cost defaultCost, uint64_t expectedRows)
    : sizes(std::move(sizes)), defaultCost(defaultCost),
      isDense(spaceOf(this->sizes) <= 2 * static_cast<double>(expectedRows) + 1024),
      indices(Table::indexWidth(this->sizes)) {
  if (isDense)
    costs.assign(static_cast<size_t>(spaceOf(this->sizes)), unset);
}

void TableBuilder::addToList(ArrayRef<uint32_t> tuple, Cost cost, const char *where) {
  indices.append(tuple);
  costs.push_back(cost);
  places.push_back(where);
}

Table TableBuilder::finish() { return isDense ? finishDense() : finishList(); }

Table TableBuilder::finishDense() {
  Cost greatest = defaultCost;
  for (Cost &cost : costs) {
    cost = cost == unset ? defaultCost : cost;
    greatest = std::max(greatest, cost);
  }
  IntArray narrow(IntArray::widthFor(greatest));
  narrow.append(ArrayRef(costs));
  return Table::fromCosts(sizes, std::move(narrow), defaultCost);
}

Table TableBuilder::finishList() {
  const size_t arity = sizes.size();
  std::vector<size_t> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  IntArray keptIndices(indices.width());
  IntArray keptCosts(IntArray::widthFor(costs.empty() ? 0 : *llvm::max_element(costs)));
  indices.visit([&](const auto *all) {
    const auto precedes = [&](size_t a, size_t b) {
      return std::lexicographical_compare(all + a * arity, all + (a + 1) * arity, all + b * arity,
                                          all + (b + 1) * arity);
    };
    if (!llvm::is_sorted(order, precedes))
      llvm::stable_sort(order, precedes);
    for (size_t i = 0; i < order.size(); ++i) {
      if (i + 1 < order.size() && !precedes(order[i], order[i + 1])) {
        repeated.push_back(places[order[i + 1]]);
      } else if (costs[order[i]] != defaultCost) {
        keptIndices.append(indices, order[i] * arity, arity);
        keptCosts.append(costs[order[i]]);
      }
    }
  });
  llvm::sort(repeated, std::less<>());
  return Table::fromRows(sizes, defaultCost, std::move(keptIndices), std::move(keptCosts));
}

Table project(const Table &table, ArrayRef<Column> columns, Sizes sizes) {
  constexpr uint32_t free = UINT32_MAX;
  Tuple narrow(sizes.size());
  TableBuilder builder(std::move(sizes), table.defaultCost(), table.rowCount());
  table.forEachRow([&](ArrayRef<uint32_t> tuple, Cost cost) {
    std::ranges::fill(narrow, free);
    for (const auto [column, index] : llvm::zip_equal(columns, tuple)) {
      const uint32_t required = column.isFixed ? column.index : narrow[column.index];
      if (required != free && required != index)
        return;
      if (!column.isFixed)
        narrow[column.index] = index;
    }
    builder.add(narrow, cost);
  });
  Table result = builder.finish();
  result.shared = table.shared;
  return result;
}

} // namespace cpc::ir
