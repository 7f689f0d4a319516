// Reads the array that a sheet holds, once its layout is known.
#include "Data/Sheets/CellLists.h"
#include "Data/Sheets/Layout.h"
#include "Data/Sheets/Sample.h"

#include <llvm/ADT/DenseSet.h>

#include <cmath>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;
using Form = Layout::Form;

DataText calculated(const DataText &cell) {
  if (cell.text == uncalculatedCell)
    fail(cell.source, "this formula has no stored value; open the workbook in a spreadsheet "
                      "program, let it recalculate, and save it");
  return cell;
}

DataText asLabel(const DataText &cell) {
  if (cell.text.empty())
    fail(cell.source, "this cell is empty, and needs a label");
  if (marksError(calculated(cell).text))
    fail(cell.source, "this cell has the error " + quote(cell.text) + ", and needs a label");
  return cell;
}

/// As R, pandas and people write a gap.
bool marksGap(StringRef text) {
  return text.empty() || llvm::is_contained({"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "-"}, text);
}

bool countsUp(ArrayRef<DataText> keys) {
  const int64_t first = keys.front().text == "0" ? 0 : 1;
  return llvm::all_of(llvm::enumerate(keys), [&](const auto &key) {
    return parseInteger(key.value().text) == first + static_cast<int64_t>(key.index());
  });
}

class ArrayReader {
public:
  ArrayReader(const SheetUse &use, const Layout &layout, Diagnostics &diagnostics)
      : use(use), sheet(use.sheet), layout(layout), diagnostics(diagnostics),
        header(sheet.row(layout.top)) {
    for (const size_t row : llvm::seq(layout.firstRow(), sheet.height()))
      if (row != layout.totalRow)
        rows.push_back(row);
  }

  Datum read() {
    hintAtOmissions();
    if (layout.form == Form::Wide && layout.hasHeader) {
      Keys keys;
      for (const size_t column : layout.valueColumns)
        keys.labels.push_back(asLabel(header[column]));
      keys.isNumbering = countsUp(keys.labels);
      columnKeys = std::make_shared<const Keys>(std::move(keys));
    }
    const size_t rank = use.wanted.axes.size();
    Datum array = layout.form == Form::Wide && rank < 2 ? readRow(rows.front()) : readRows();
    if (layout.isTransposed)
      return transposed(array);
    return rank == 0 && array.size() == 1 ? array.item(0) : std::move(array);
  }

private:
  void addCell(const DataText &cell, Datum &list) {
    if (const auto number = sheet.numberIn(cell)) {
      list.addWritten(*number, cell.text, cell.source);
      hasNumbers = true;
      if (sheet.mayHideThousands(cell) && !std::exchange(hasDoubtedPoint, true))
        diagnostics.hint(cell.source, "this text is read as " + formatReal(*number) +
                                          "; if its point marks thousands, make the cell a number");
    } else {
      addOtherCell(cell, list);
    }
  }

  void addOtherCell(const DataText &cell, Datum &list) {
    if (use.wanted.hasDefault && marksGap(cell.text) && !use.wanted.isLabel(cell.text)) {
      list.add(NAN, cell.source);
    } else if (cell.text.empty()) {
      fail(cell.source, "this cell is empty; write 0 if that is meant, or give " +
                            quote(use.wanted.name) + " a 'default'");
    } else if (const auto special = sheet.specialNumberIn(cell); special && hasNumbers) {
      list.add(*special, cell.source);
    } else {
      Datum text = Datum::ofText(calculated(cell));
      text.isNumeral = special.has_value();
      text.number = special.value_or(0);
      list.add(std::move(text));
    }
  }

  Datum readRow(size_t row) {
    const ArrayRef<DataText> cells = sheet.row(row);
    Datum list{.kind = Kind::List, .source = cells.front().source, .keys = columnKeys};
    ArrayRef<size_t> columns = layout.valueColumns;
    while (layout.form == Form::Sets && !columns.empty() && cells[columns.back()].text.empty())
      columns = columns.drop_back();
    list.numbers.reserve(columns.size());
    for (const size_t column : columns)
      addCell(cells[column], list);
    return list;
  }

  Datum readRows() {
    Datum list{Kind::List, header[layout.form == Form::Long ? layout.valueColumns[0] : 0].source};
    if (layout.form == Form::Long)
      addEntries(list);
    else
      for (const size_t row : rows)
        list.add(readRow(row));
    std::vector<std::vector<DataText>> labels;
    for (const size_t column : use.wanted.isByRow() ? std::nullopt : ArrayRef(layout.labelColumns))
      llvm::for_each(labels.emplace_back(cellsOf(column)), asLabel);
    if (labels.size() > 1 && !rows.empty())
      return nestByKeys(list, labels, use.wanted.by != nullptr);
    if (use.wanted.isByRow() && !rows.empty())
      list.keys = std::make_shared<const Keys>(rowNumbers());
    if (!labels.empty() && !rows.empty()) {
      Keys keys = keysIn(layout.labelColumns.front(), labels.front());
      keys.isStated = use.wanted.by != nullptr;
      keys.isNumbering &= !keys.isStated;
      list.keys = std::make_shared<const Keys>(std::move(keys));
    }
    if (!use.wanted.axes.empty() && sheet.choices[Trait::Labels] != false)
      list.otherKeys = otherKeys();
    return list;
  }

  /// Of a long table.
  void addEntries(Datum &list) {
    const std::vector<DataText> cells = cellsOf(layout.valueColumns.front());
    const bool mayHaveSpills = layout.hasHeader && header.back().text.empty() &&
                               !llvm::is_contained(layout.labelColumns, header.size() - 1);
    // The members of a set are often the labels of the other rows.
    std::optional<llvm::DenseSet<StringRef>> ownLabels;
    const auto isLabel = [&](StringRef text) {
      if (!ownLabels && !layout.labelColumns.empty()) {
        ownLabels.emplace();
        for (const DataText &cell : cellsOf(layout.labelColumns.front()))
          ownLabels->insert(cell.text);
      }
      return use.wanted.isLabel(text) || (ownLabels && ownLabels->contains(text));
    };
    const bool holdsLists =
        !use.entryOf && use.wanted.mayHoldSets && !use.wanted.axes.empty() &&
        (use.wanted.hasDefault || llvm::any_of(cells, [&](const DataText &cell) {
           return isSurelyList(cell, sheet, isLabel);
         }));
    for (const auto &[row, cell] : llvm::zip_equal(rows, cells)) {
      if (const auto spill = mayHaveSpills ? sheet.spillOf(row, layout.top) : std::nullopt)
        fail(*spill, "this cell has no header; a number with a comma needs quotes");
      if (use.entryOf)
        list.add(use.entryOf(row));
      else if (holdsLists && (cell.text.empty() || !marksGap(cell.text) || isLabel(cell.text)))
        list.add(listIn(calculated(cell), isLabel));
      else
        addCell(cell, list);
    }
  }

  Keys rowNumbers() {
    Keys keys{.labels = {}, .isNumbering = true, .isStated = true};
    for (const DataText &cell : cellsOf(layout.valueColumns.front()))
      keys.labels.push_back({sheet.store.save(Twine(keys.labels.size() + 1)), cell.source});
    return keys;
  }

  std::vector<DataText> cellsOf(size_t column) {
    const ArrayRef<DataText> all = sheet.column(column);
    std::vector<DataText> cells;
    cells.reserve(rows.size());
    for (const size_t row : rows)
      cells.push_back(all[row]);
    return cells;
  }

  bool mayBeMeasure(size_t column) {
    return column > layout.valueColumns.front() && !isIdHeader(header[column].text) &&
           !sheet.isText(DataText(sheet.row(rows.front())[column]));
  }

  Keys keysIn(size_t column, std::vector<DataText> labels) {
    const StringRef name = layout.hasHeader ? header[column].text : "";
    const bool isNumbering = name.empty() && countsUp(labels);
    return {std::move(labels), name, isNumbering, false, column == 0, mayBeMeasure(column)};
  }

  bool tellsApart(ArrayRef<DataText> cells) {
    llvm::DenseSet<StringRef> seen;
    return llvm::all_of(cells, [&](const DataText &cell) {
      return (sheet.isText(cell) || parseInteger(cell.text)) && seen.insert(cell.text).second;
    });
  }

  /// A whole column of a wide sheet takes long.
  std::vector<DataText> firstCellsOf(size_t column) {
    constexpr size_t fewRows = 20;
    std::vector<DataText> cells;
    for (const size_t row : ArrayRef(rows).take_front(fewRows))
      cells.push_back(sheet.row(row)[column]);
    return cells;
  }

  /// The columns that tell the rows apart, though they are not the labels: the first few, and those
  /// that another table has too. That one may list the same rows in another order.
  std::shared_ptr<const std::vector<Keys>> otherKeys() {
    constexpr size_t firstFew = 3;
    SmallVector<size_t, 2> columns = layout.otherColumns;
    if (use.wanted.isByRow())
      columns.insert(columns.begin(), layout.labelColumns.begin(), layout.labelColumns.end());
    std::vector<Keys> found;
    for (const auto [place, column] : llvm::enumerate(columns)) {
      if (rows.size() < 2 || use.isData(column) || !tellsApart(firstCellsOf(column)))
        continue;
      if ((place >= firstFew || mayBeMeasure(column)) &&
          !(layout.hasHeader && use.isShared(column)))
        continue;
      if (std::vector<DataText> cells = cellsOf(column); tellsApart(cells))
        found.push_back(keysIn(column, std::move(cells)));
    }
    return found.empty() ? nullptr : std::make_shared<const std::vector<Keys>>(std::move(found));
  }

  Datum transposed(const Datum &array) const {
    Datum result{.kind = Kind::List, .source = array.source, .keys = columnKeys};
    for (const size_t column : llvm::seq(layout.valueColumns.size())) {
      Datum list{.kind = Kind::List, .source = array.source, .keys = array.keys};
      for (const Datum &row : array.items)
        list.add(row.item(column));
      result.add(std::move(list));
    }
    return result;
  }

  /// What the layout leaves out, and could be data.
  void hintAtOmissions() {
    if (const auto place = sheet.doubtfulBlanks())
      diagnostics.hint(*place, "this is read as one number; if blanks separate the cells, " +
                                   howToChoose("blanks", "commas"));
    if (const auto note = layout.isRecords ? std::nullopt : sheet.sideNote())
      diagnostics.hint(*note, "this stands beside the table, and is not read; if it is data, give "
                              "it a header, and remove the empty column before it");
    for (const size_t column : layout.isRecords ? std::nullopt : ArrayRef(layout.otherColumns))
      if (!layout.hasHeader || !header[column].text.empty())
        diagnostics.hint(header[column].source,
                         "this column is not read; remove it, or head the column of values with " +
                             quote(use.wanted.name) + ", and then the others are passed over");
    const auto hasGap = [&](size_t row) { return sheet.gapAbove(row).has_value(); };
    const ArrayRef<size_t> inner = ArrayRef(rows).drop_front(rows.empty() ? 0 : 1);
    const bool isCounted = !use.wanted.axes.empty() && use.wanted.axes.front().set;
    // An empty row after each one is how some programs end their lines.
    if (const auto *gap = llvm::find_if(inner, hasGap);
        gap != inner.end() && layout.labelColumns.empty() && !isCounted &&
        (inner.size() < 3 || !llvm::all_of(inner, hasGap)))
      diagnostics.hint(*sheet.gapAbove(*gap), "this empty row is passed over; remove it, or if it "
                                              "is an entry, write its values");
  }

  const SheetUse &use;
  Sheet &sheet;
  const Layout &layout;
  Diagnostics &diagnostics;
  const std::vector<DataText> header;
  std::vector<size_t> rows;
  std::shared_ptr<const Keys> columnKeys;
  /// Beside a plain number, no entry can be a label.
  bool hasNumbers = false;
  bool hasDoubtedPoint = false;
};

} // namespace

Datum readArray(const SheetUse &use, const Layout &layout, Diagnostics &diagnostics) {
  return ArrayReader(use, layout, diagnostics).read();
}

} // namespace cpc::frontend
