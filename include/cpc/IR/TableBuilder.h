// Makes a Table from rows in any order. A tuple given twice takes its last cost.
#pragma once

#include "cpc/IR/Table.h"
#include "cpc/Support/Source.h"

#include <vector>

namespace cpc::ir {

class TableBuilder {
public:
  /// `expectedRows` only chooses how rows are gathered, and memory follows it.
  TableBuilder(Sizes sizes, Cost defaultCost, uint64_t expectedRows);

  /// `where` comes back from repeats() if the tuple was given before.
  void add(ArrayRef<uint32_t> tuple, Cost cost, const char *where = nullptr) {
    if (!isDense) {
      addToList(tuple, cost, where);
      return;
    }
    Cost &entry = costs[positionOf(tuple, sizes)];
    if (entry != unset)
      repeated.push_back(where);
    entry = cost;
  }

  Table finish();

  /// Valid after finish(), in the order given.
  ArrayRef<const char *> repeats() const { return repeated; }

private:
  static constexpr Cost unset = INT64_MIN;

  void addToList(ArrayRef<uint32_t> tuple, Cost cost, const char *where);
  Table finishDense();
  Table finishList();

  Sizes sizes;
  Cost defaultCost;
  bool isDense;
  std::vector<Cost> costs;
  IntArray indices;
  std::vector<const char *> places;
  std::vector<const char *> repeated;
};

/// For each column of a table, a fixed value index or the column of a narrower table.
struct Column {
  bool isFixed;
  uint32_t index;
  auto operator<=>(const Column &) const = default;
};

/// The table over `sizes` that is left when some columns are fixed, and others moved or made one.
Table project(const Table &table, ArrayRef<Column> columns, Sizes sizes);

} // namespace cpc::ir
