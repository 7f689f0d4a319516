// The first rows of a sheet with the kind of each cell, and the patterns that a row or a column of
// them can have. A long sheet is judged by its start.
#pragma once

#include "Data/Sheets/Sheet.h"

namespace cpc::frontend {

struct Cell {
  enum class Kind : uint8_t {
    Empty,
    Number,
    /// Such as NA or #DIV/0!, which stand where a value is missing.
    Missing,
    Text,
  };

  Kind kind;
  StringRef text;
  double number = 0;
};

/// Some cells of a row or a column, in order.
class Line {
public:
  size_t size() const { return cells.size(); }
  size_t count(Cell::Kind kind) const;
  bool isAll(Cell::Kind kind) const { return size() > 0 && count(kind) == size(); }
  bool isMostlyText() const { return count(Cell::Kind::Text) > count(Cell::Kind::Number); }
  bool has(StringRef text) const;
  bool hasRepeats() const;
  bool sharesTextWith(const Line &other) const;
  /// As ids, codes and dates do, and names do not.
  bool allHaveDigits() const;
  /// Or times.
  bool holdsDates() const;

  /// Each of these is false unless all cells are integers.
  bool areIntegers() const;
  bool increases() const;
  bool stepsByOne() const;
  /// From 0 or 1.
  bool countsUp() const;
  /// It would count up, if it were sorted.
  bool isPermutation() const;
  bool holdsYears() const;

  /// 1 if `text` is written as all of these are (w1 and w2, or Ann and Bob), -1 if they are written
  /// alike and it is not, and otherwise 0.
  int likeness(StringRef text) const;

  std::vector<Cell> cells;
};

class Sample {
public:
  explicit Sample(Sheet &sheet);

  size_t height() const { return rows.size(); }
  const Cell &at(size_t row, size_t column) const { return rows[row][column]; }

  Line across(size_t row, ArrayRef<size_t> columns) const;
  Line down(size_t column, size_t firstRow, std::optional<size_t> skippedRow = std::nullopt) const;
  /// A corner of the block that starts at `firstRow`.
  Line block(size_t firstRow, ArrayRef<size_t> columns) const;

private:
  std::vector<std::vector<Cell>> rows;
};

/// Whether `header` is `name`, in any case and perhaps in the plural or with "id" or "name".
bool spells(StringRef header, StringRef name);

/// "id", "site_id", "Site ID".
bool isIdHeader(StringRef header);

/// "id", "No.", "#": it numbers rows, and does not say of what.
bool isRowIdHeader(StringRef header);

/// It starts as a date or a time of day does, in any country.
bool spellsDate(StringRef text);

/// Such as #REF!, which a spreadsheet shows where it has no value.
bool marksError(StringRef text);

} // namespace cpc::frontend
