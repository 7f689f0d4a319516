// Which columns of a table are its keys. The model may say it, with `by`. Otherwise they are those
// that the data supports, and if others could be the keys too, a hint says so. In
//
//     id,worker,task,price
//     1,Ann,mop,2
//     2,Bo,mop,3
//     3,Ann,cook,4
//
// any two of the first three columns tell the rows apart. But `id` does that alone, so as one of
// two indices it would give each row of the array a single entry. The keys are `worker` and `task`.
#pragma once

#include "Data/Sheets/Evidence.h"

namespace cpc::frontend {

/// The columns of a layout that hold no values, and what can be asked of each.
class KeyCandidates {
public:
  KeyCandidates(const SheetUse &use, const Evidence &evidence, const Layout &layout);

  StringRef headerOf(size_t column) const;
  /// Its first cells below the header.
  Line sampleOf(size_t column) const;
  /// All its cells below the header, without a total.
  std::vector<StringRef> textsOf(size_t column) const;

  bool isData(size_t column) const { return layout.isRecords && use.isData(column); }
  /// As the model calls that axis and no other, or as the axis's first key column is called.
  bool isNamed(size_t column, size_t axis) const;
  /// That, or as any column is that has told its rows apart.
  bool isKnown(size_t column, size_t axis) const { return evidence.names(headerOf(column), axis); }
  bool hasOnlyMembers(size_t column, size_t axis) const;
  /// It has texts, and some of them are in the set.
  bool hasSomeLabels(size_t column, size_t axis) const;

  const SheetUse &use;
  const Evidence &evidence;
  const Layout &layout;

private:
  std::optional<size_t> totalRow;
};

struct KeyChoice {
  /// One for each index that runs down the sheet, or none.
  SmallVector<size_t, 2> columns = {};
  /// Columns that could be the keys as well, if there are such.
  SmallVector<size_t, 2> rival = {};
};

/// The columns that `clause` names. Throws SyntaxError.
SmallVector<size_t, 2> columnsStatedBy(const KeyClause &clause, Sheet &sheet);

/// For a hint: `by (worker, "Start date")`, or `by row`.
std::string spellKeyClause(ArrayRef<StringRef> headers);

/// For records with one index, which need no key. In RecordKey.cpp.
KeyChoice chooseRecordKey(const KeyCandidates &candidates);

/// For the first `count` indices; there are that many candidates. In CombinedKeys.cpp.
KeyChoice chooseCombinedKeys(const KeyCandidates &candidates, size_t count);

} // namespace cpc::frontend
