// What the rows and columns of a sheet stand for, and the one rule that decides it.
//
// Every layout that could hold the declared array is weighed against the evidence (Evidence.h), and
// the least doubtful is taken. If another comes close, a hint says how to choose that one. Take
//
//     Worker,paint,wire
//     1,7,8
//     2,9,6
//     3,4,4
//
// for `data cost[Person, Task]`. The first row is text above numbers, so a layout with no header is
// very doubtful. The first column counts up, so it more likely holds labels than costs; but costs
// could be 1, 2 and 3, so there is a hint. With `Person` in the corner, there would be none.
#pragma once

#include "Data/Sheets/Sheet.h"
#include "Syntax/DataItems.h"
#include "cpc/IR/Sets.h"

#include <functional>

namespace cpc::frontend {

/// What the model knows of an array before it is read.
struct Wanted {
  struct Axis {
    /// Of its set and its index, where they have one.
    SmallVector<StringRef, 2> names;
    /// Of the columns that have told its rows apart in earlier files.
    SmallVector<StringRef, 2> headers;
    /// Of the column that has first been its key.
    StringRef keyHeader;
    /// As the model writes the set. Axes that are written alike have one set.
    StringRef written;
    /// Nothing, if the data is to give it.
    std::optional<ir::Set> set;
    /// Whether an earlier list has given one of the set's members this name.
    std::function<bool(StringRef)> isKnownKey;

    bool hasName(StringRef header) const;
    /// That, or it is one of `headers`.
    bool isCalled(StringRef header) const;
  };

  StringRef name;
  SmallVector<Axis, 2> axes;
  /// Whether some declared set has this label.
  function_ref<bool(StringRef)> isLabel;
  /// Entries may be missing.
  bool hasDefault = false;
  bool mayHoldSets = true;
  /// The keys, if the model states them.
  const KeyClause *by = nullptr;

  bool isByRow() const { return by && by->isByRow(); }
};

struct Layout {
  enum class Form : uint8_t {
    /// A row for each entry: its labels, and its value.
    Long,
    /// The last index runs along the rows, and the others down the sheet.
    Wide,
    /// Each row is a set, and may end early.
    Sets,
  };

  Form form = Form::Long;
  /// The first row that is not a title.
  size_t top = 0;
  bool hasHeader = false;
  /// One for each index that runs down the sheet, or none if the rows count by position.
  SmallVector<size_t, 2> labelColumns = {};
  std::vector<size_t> valueColumns = {};
  /// The columns that are neither.
  SmallVector<size_t, 2> otherColumns = {};
  /// Others that could be the labels as well.
  SmallVector<size_t, 2> rivalLabels = {};
  /// The header of its one column of values spells the array's name.
  bool isRecords = false;
  /// Of a wide matrix: the first index runs along the rows.
  bool isTransposed = false;
  std::optional<size_t> totalRow = std::nullopt;
  std::optional<size_t> totalColumn = std::nullopt;

  size_t firstRow() const { return top + (hasHeader ? 1 : 0); }
  bool has(Trait trait) const;
};

/// A sheet, as one of the model's arrays sees it.
struct SheetUse {
  Sheet &sheet;
  const Wanted &wanted;
  /// The column whose header spells the array's name, if one does.
  std::optional<size_t> ownColumn;
  /// The sheet was given as this array, and need not be records.
  bool isWhole;
  /// Whether the model declares the array that a column's header names.
  function_ref<bool(size_t column)> isData;
  /// Whether another table with an array on the same set has this header too, and some of its
  /// values.
  function_ref<bool(size_t column)> isShared;
  /// The entry of a row, for records whose entries are more than their cells.
  function_ref<Datum(size_t row)> entryOf = nullptr;
};

/// The likeliest layout that agrees with the sheet's choices. Throws SyntaxError if there is none.
Layout chooseLayout(const SheetUse &use, Diagnostics &diagnostics);

/// Whether `header` is `name`, but perhaps in another case, or with blanks for its underscores.
bool isHeaderFor(StringRef header, StringRef name);

/// The columns whose header is `name`; only if there are none, those whose header is for it.
SmallVector<size_t, 1> columnsNamed(Sheet &sheet, StringRef name);

/// In SheetArrays.cpp.
Datum readArray(const SheetUse &use, const Layout &layout, Diagnostics &diagnostics);

} // namespace cpc::frontend
