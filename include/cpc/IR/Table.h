// A cost function in extension: a default cost, and a row for each tuple that differs from it.
#pragma once

#include "cpc/IR/Cost.h"
#include "cpc/IR/Domain.h"
#include "cpc/Support/IntArray.h"

namespace cpc::ir {

/// Rows are in lexicographic order. They are stored as a list or, where that is smaller, as one
/// cost per tuple of the space; only speed depends on which. A table of arity 0 has no rows.
class Table {
public:
  /// From the cost of every tuple.
  static Table fromCosts(Sizes sizes, IntArray costs, Cost defaultCost);
  /// From sorted, distinct rows that all differ from the default; `indices` holds their tuples.
  static Table fromRows(Sizes sizes, Cost defaultCost, IntArray indices, IntArray costs);
  static Table constant(Sizes sizes, Cost cost);

  /// Tables can be huge, so they are not copied by accident.
  Table clone() const;

  /// The width of the `indices` of a table over `sizes`.
  static unsigned indexWidth(ArrayRef<uint32_t> sizes);

  ArrayRef<uint32_t> sizes() const { return domainSizes; }
  size_t arity() const { return domainSizes.size(); }
  Cost defaultCost() const { return fallback; }
  uint64_t rowCount() const { return rows; }
  /// The greatest cost of a row; `forbidden` if none has a finite one.
  Cost maxRowCost() const { return greatestRowCost; }
  bool usesDefault() const { return static_cast<double>(rows) < spaceOf(domainSizes); }
  /// The greatest finite cost of any tuple, or 0.
  Cost maxCost() const {
    return std::max({Cost{0}, greatestRowCost, usesDefault() ? fallback : 0});
  }

  Cost costAt(ArrayRef<uint32_t> tuple) const;

  /// Calls `visit` for each row while it returns true, and returns true if it always did.
  bool allRows(function_ref<bool(ArrayRef<uint32_t> tuple, Cost cost)> visit) const;
  void forEachRow(function_ref<void(ArrayRef<uint32_t> tuple, Cost cost)> visit) const;

  bool allCostsAre(function_ref<bool(Cost)> predicate) const;

  /// Keeps the cost of every tuple. The space must fit in memory.
  void setDefault(Cost newDefault) { replaceCosts(fromCosts(domainSizes, allCosts(), newDefault)); }
  /// Becomes `other`, but stays shared or not.
  void replaceCosts(Table other) {
    other.shared = shared;
    *this = std::move(other);
  }
  /// The cost of every tuple. The space must fit in memory.
  IntArray allCosts() const;

  /// Equal for tables with the same sizes, default and rows.
  uint64_t hash() const;
  bool hasSameRows(const Table &other) const;

  /// The storage, for writers. A dense table has no indices, and a cost for every tuple.
  bool isDense() const { return dense; }
  const IntArray &indices() const { return rowIndices; }
  const IntArray &costs() const { return entryCosts; }

  /// It is written once, however many functions use it.
  bool shared = false;
  /// As a formula's: what was taken from each cost so that none is negative. It is only shown.
  Cost offset = 0;

private:
  Table(Sizes sizes, Cost defaultCost, IntArray indices, IntArray costs, bool dense);
  /// Takes the smaller storage and the narrowest costs, so that equal tables are stored alike.
  void normalise();

  Sizes domainSizes;
  Cost fallback;
  IntArray rowIndices;
  IntArray entryCosts;
  bool dense;
  uint64_t rows = 0;
  Cost greatestRowCost = forbidden;
};

/// The most frequent of `costs`; among equals, the one that reaches that count first.
Cost mostFrequentCost(const IntArray &costs, unsigned threads = 1);

} // namespace cpc::ir
