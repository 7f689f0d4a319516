// The cells of a CSV or TSV file, as spreadsheets save it: with commas, semicolons or tabs, with
// quotes, empty rows and columns, and a title above.
#pragma once

#include "Data/Datum.h"

namespace cpc::frontend {

class Sheet {
public:
  /// Throws SyntaxError, as does all below.
  Sheet(Span text, bool prefersTabs, TextStore &store);

  size_t height() const { return rows.size(); }
  /// Of the widest row.
  size_t width() const { return widest - margin; }

  /// Exactly `width()` cells; those that a short row lacks are empty. Valid until the next call.
  ArrayRef<DataText> row(size_t number);

  /// Of the row that was asked for last.
  const DataText &firstCell() const { return cells[margin]; }

  /// Nothing, if it is a text or empty. A number that could be read two ways is an error.
  std::optional<double> numberIn(const DataText &cell) {
    double value = 0;
    if (!cell.text.empty() && scanSignedNumber(cell.text.begin(), value) == cell.text.end() &&
        (delimiter != ';' || !cell.text.contains('.')))
      return value;
    return localNumberIn(cell);
  }

  bool isText(const DataText &cell) { return !cell.text.empty() && !numberIn(cell); }

private:
  void chooseDelimiter(bool prefersTabs);
  void split(Span row);
  void trimEdges();
  std::optional<double> localNumberIn(const DataText &cell);
  /// Whether some cell has `mark` where it can only be the decimal one.
  bool hasDecimal(char mark);

  TextStore &store;
  std::vector<Span> rows;
  char delimiter = ',';
  /// The empty columns on the left.
  size_t margin = 0;
  size_t widest = 0;
  std::vector<DataText> cells;
  std::optional<std::array<bool, 2>> hasDecimalMarks;
};

} // namespace cpc::frontend
