// Reads the array that a sheet holds, once its layout is known.
#include "Data/Sheets/Layout.h"
#include "Data/Sheets/Sample.h"

#include <llvm/ADT/DenseSet.h>

#include <cmath>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;
using Form = Layout::Form;

DataText filled(const DataText &cell) {
  if (cell.text.empty())
    fail(cell.source, "this cell is empty, and needs a label");
  if (cell.text == uncalculatedCell)
    fail(cell.source, "this formula has no stored value; open the workbook in a spreadsheet "
                      "program, let it recalculate, and save it");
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
        keys.labels.push_back(filled(header[column]));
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
      Datum text = Datum::ofText(filled(cell));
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
    const bool lacksLastHeader = layout.hasHeader && header.back().text.empty() &&
                                 !llvm::is_contained(layout.labelColumns, header.size() - 1);
    for (const size_t row : rows) {
      if (layout.form != Form::Long) {
        list.add(readRow(row));
        continue;
      }
      const ArrayRef<DataText> cells = sheet.row(row);
      if (use.entryOf)
        list.add(use.entryOf(row));
      else
        addCell(cells[layout.valueColumns.front()], list);
      if (lacksLastHeader && !cells.back().text.empty())
        fail(cells.back().source, "this cell has no header; a number with a comma needs quotes");
    }
    std::vector<std::vector<DataText>> labels;
    for (const size_t column : layout.labelColumns)
      llvm::for_each(labels.emplace_back(cellsOf(column)), filled);
    if (labels.size() > 1)
      return rows.empty() ? list : nestByKeys(list, labels);
    if (!labels.empty() && !rows.empty())
      list.keys = std::make_shared<const Keys>(keysIn(layout.labelColumns.front(), labels.front()));
    if (!use.wanted.axes.empty() && sheet.choices[Trait::Labels] != false)
      list.otherKeys = otherKeys();
    return list;
  }

  std::vector<DataText> cellsOf(size_t column) {
    const ArrayRef<DataText> all = sheet.column(column);
    std::vector<DataText> cells;
    cells.reserve(rows.size());
    for (const size_t row : rows)
      cells.push_back(all[row]);
    return cells;
  }

  Keys keysIn(size_t column, std::vector<DataText> labels) const {
    const StringRef name = layout.hasHeader ? header[column].text : "";
    const bool isNumbering = name.empty() && countsUp(labels);
    return {std::move(labels), name, isNumbering};
  }

  /// The first columns that tell the rows apart, though they are not the labels. Another file may
  /// list the same rows in another order.
  std::shared_ptr<const std::vector<Keys>> otherKeys() {
    constexpr size_t maxColumns = 3;
    std::vector<Keys> found;
    for (const size_t column : ArrayRef(layout.otherColumns).take_front(maxColumns)) {
      if (rows.size() < 2 || use.isData(column))
        continue;
      std::vector<DataText> cells = cellsOf(column);
      // Numbers to the right of the values are measures, and not names.
      const bool takesNumbers =
          column < layout.valueColumns.front() || isIdHeader(header[column].text);
      llvm::DenseSet<StringRef> seen;
      if (llvm::all_of(cells, [&](const DataText &cell) {
            return (sheet.isText(cell) || (takesNumbers && parseInteger(cell.text))) &&
                   seen.insert(cell.text).second;
          }))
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
};

} // namespace

Datum readArray(const SheetUse &use, const Layout &layout, Diagnostics &diagnostics) {
  return ArrayReader(use, layout, diagnostics).read();
}

} // namespace cpc::frontend
