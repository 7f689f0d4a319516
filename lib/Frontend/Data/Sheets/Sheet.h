// The cells of a CSV or TSV file, as spreadsheets, pandas and R save it. Layout.h says what they
// stand for.
#pragma once

#include "Data/Datum.h"
#include "Data/Sheets/Choices.h"

#include <map>

namespace cpc::frontend {

class Sheet {
public:
  /// Throws SyntaxError, as does all below.
  Sheet(Span text, bool prefersTabs, SheetChoices choices, TextStore &store);
  /// For cells that have no text to be split: a header and its rows, all of one length.
  Sheet(std::vector<std::vector<DataText>> table, SheetChoices choices, TextStore &store);

  /// Empty rows do not count.
  size_t height() const { return rows.size(); }
  /// Without the empty columns on either side.
  size_t width() const { return widest - margin; }

  /// The first row that cannot be a title. A title is a lone text above a wider table, or above
  /// another lone text and then numbers.
  size_t top() const { return titles; }
  /// Whether the lone text of a row above `top()` stands in the table's first column.
  bool couldBeData(size_t number) { return !row(number).front().text.empty(); }
  Span textOf(size_t number) const { return rows[number]; }
  /// The empty row above this one, if there is one.
  std::optional<Span> gapAbove(size_t number) const;

  /// The first cell that stands apart on the right, below no header. The table ends before it.
  std::optional<Span> sideNote() const { return firstSideNote; }
  /// The cell of a row that an unquoted delimiter has pushed past the end of the `header` row.
  std::optional<Span> spillOf(size_t number, size_t header);

  /// Exactly `width()` cells; those that a short row lacks are empty. Valid until the next call.
  ArrayRef<DataText> row(size_t number);
  /// Its cell in every row.
  ArrayRef<DataText> column(size_t number);

  /// Nothing, if it is a text or empty. A number that could be read two ways is an error, unless a
  /// guess will do.
  std::optional<double> numberIn(const DataText &cell, bool mayGuess = false) {
    constexpr size_t thousand = 4;
    double value = 0;
    if (!cell.text.empty() && scanSignedNumber(cell.text.begin(), value) == cell.text.end() &&
        !(cell.text.take_back(thousand).starts_with(".") &&
          (pointMayGroup || isWorkbookText(cell))))
      return value;
    return localNumberIn(cell, mayGuess);
  }

  /// For a workbook's text such as 1.900, if no other text shows what its point is for.
  bool mayHideThousands(const DataText &cell) { return isWorkbookText(cell) && isUndecided(cell); }

  /// For a text such as `inf` or 5%.
  std::optional<double> specialNumberIn(const DataText &cell) {
    return specialNumber(cell.text, [&](StringRef text) { return numberIn({text, cell.source}); });
  }

  bool isText(const DataText &cell) { return !cell.text.empty() && !numberIn(cell, true); }

  /// If the file has nothing but numbers such as `100 200`: the first, which may be two cells.
  std::optional<Span> doubtfulBlanks() const { return blanksInNumbers; }

  const SheetChoices choices;
  TextStore &store;

private:
  /// What the numbers that can be read in only one way show of the point, or of the comma.
  struct MarkUse {
    bool isDecimal = false;
    bool isGrouping = false;
  };

  /// A workbook's own numbers are written in one way. Its texts, which stand in quotes, in any.
  bool isWorkbookText(const DataText &cell) const {
    return choices.isWorkbook && cell.source.starts_with("\"");
  }
  bool isUndecided(const DataText &cell);

  /// The columns of a row's first filled cell, and after its last.
  using Extent = std::pair<size_t, size_t>;

  void chooseDelimiter(bool prefersTabs);
  bool dividesEveryRow(char mark, char rival);
  void dropSideNotes(ArrayRef<Extent> extents);
  void considerBlanks();
  void split(Span row, size_t maxCells = SIZE_MAX);
  void trimEdges();
  void findMissingCorner();
  ArrayRef<DataText> firstCellsOf(size_t number, size_t count);
  std::optional<double> localNumberIn(const DataText &cell, bool mayGuess);
  const MarkUse &useOf(char mark);

  std::vector<Span> rows;
  /// The cells, if they were given as such.
  std::vector<std::vector<DataText>> table;
  char delimiter = ',';
  size_t titles = 0;
  /// The empty columns on the left.
  size_t margin = 0;
  size_t widest = 0;
  /// R's write.table gives its header no cell above the rows' names.
  std::optional<size_t> rowWithoutCorner;
  /// The file has commas that are not delimiters, or semicolons that are, so 1.250 may be 1250.
  bool pointMayGroup = false;
  std::optional<Span> blanksInNumbers;
  std::optional<Span> firstSideNote;
  std::vector<DataText> cells;
  std::map<size_t, std::vector<DataText>> columns;
  std::optional<std::array<MarkUse, 2>> markUses;
};

} // namespace cpc::frontend
