#include "Data/SheetArrays.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringSet.h>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;
using Keys = std::shared_ptr<const std::vector<DataText>>;

DataText filled(const DataText &cell) {
  if (cell.text.empty())
    fail(cell.source, "this cell is empty; write 0 if that is meant");
  return cell;
}

void addCell(Sheet &sheet, const DataText &cell, Datum &list) {
  if (const auto number = sheet.numberIn(cell))
    list.add(*number, cell.source);
  else
    list.add(Datum::ofText(filled(cell)));
}

/// Whether a cell of `column` is text, from row `first` on. A long table is judged by its start.
bool hasText(Sheet &sheet, size_t column, size_t first) {
  const size_t maxRows = 20 + (50'000 / sheet.width());
  return llvm::any_of(llvm::seq(first, std::clamp(sheet.height(), first, first + maxRows)),
                      [&](size_t row) { return sheet.isText(sheet.row(row)[column]); });
}

llvm::StringSet<> textsOf(Sheet &sheet, size_t column) {
  llvm::StringSet<> texts;
  for (const size_t row : llvm::seq<size_t>(1, sheet.height()))
    texts.insert(sheet.row(row)[column].text);
  return texts;
}

/// Whether the first column names the rows, even if with numbers.
bool isHeadedAsId(Sheet &sheet) {
  const std::string header = sheet.row(0).front().text.lower();
  return header.empty() || header == "id" || header.ends_with("_id") || header.ends_with(" id");
}

struct Record {
  SmallVector<DataText, 2> keys;
  DataText value;
};

/// Nests the records by their keys from `level` on.
Datum nest(Sheet &sheet, ArrayRef<const Record *> records, size_t level, Span place) {
  Datum list{Kind::List, place};
  std::vector<DataText> keys;
  if (level + 1 >= records.front()->keys.size()) {
    for (const Record *record : records) {
      llvm::append_range(keys, llvm::drop_begin(record->keys, level));
      addCell(sheet, record->value, list);
    }
  } else {
    llvm::MapVector<StringRef, std::vector<const Record *>> groups;
    for (const Record *record : records)
      groups[record->keys[level].text].push_back(record);
    for (const auto &[text, group] : groups) {
      keys.push_back(group.front()->keys[level]);
      list.add(nest(sheet, group, level + 1, keys.back().source));
    }
  }
  if (!keys.empty())
    list.keys = std::make_shared<const std::vector<DataText>>(std::move(keys));
  return list;
}

/// A last row that only adds up the others would be taken for one more record.
void refuseTotals(Sheet &sheet, size_t first, size_t column) {
  const DataText label = sheet.row(sheet.height() - 1).front();
  const std::string text = label.text.lower();
  if (sheet.height() < first + 3 ||
      !(text.starts_with("total") || text.ends_with(" total") || text == "sum"))
    return;
  const auto numberAt = [&](size_t row) {
    return sheet.numberIn(DataText(sheet.row(row)[column])).value_or(0);
  };
  double sum = 0;
  for (const size_t row : llvm::seq(first, sheet.height() - 1))
    sum += numberAt(row);
  if (sum != 0 && std::abs(numberAt(sheet.height() - 1) - sum) <= 1e-3 * std::abs(sum))
    fail(label.source, "this row is the total of the others, and would count as one more; remove "
                       "it, or rename it");
}

/// `column` from row `first` on, keyed by `keyCount` columns from `firstKey`.
Datum readRecords(Sheet &sheet, size_t first, size_t keyCount, size_t column, size_t firstKey = 0) {
  const bool hasHeaderOfEach = first == 0 || !sheet.row(0).back().text.empty();
  const Span place = sheet.row(0)[column].source;
  std::vector<Record> records;
  for (const size_t row : llvm::seq(first, sheet.height())) {
    const ArrayRef<DataText> cells = sheet.row(row);
    Record &record = records.emplace_back(Record{{}, filled(cells[column])});
    if (!hasHeaderOfEach && !cells.back().text.empty())
      fail(cells.back().source, "this cell has no header; a number with a comma needs quotes");
    for (const DataText &key : cells.slice(firstKey, keyCount))
      record.keys.push_back(filled(key));
  }
  if (records.empty())
    return {Kind::List, place};
  refuseTotals(sheet, first, column);
  const auto pointers = llvm::make_pointer_range(records);
  return nest(sheet, std::vector<const Record *>(pointers.begin(), pointers.end()), 0, place);
}

Datum onlyItemOf(Datum list) { return list.size() == 1 ? list.item(0) : std::move(list); }

/// With `isRagged`, a row may end early, as the sets of an array do.
Datum readRow(Sheet &sheet, size_t row, size_t firstColumn, const Keys &keys, bool isRagged) {
  ArrayRef<DataText> cells = sheet.row(row);
  Datum list{.kind = Kind::List, .source = cells.front().source, .keys = keys};
  cells = cells.drop_front(firstColumn);
  while (isRagged && !cells.empty() && cells.back().text.empty())
    cells = cells.drop_back();
  list.numbers.reserve(cells.size());
  for (const DataText &cell : cells)
    addCell(sheet, cell, list);
  return list;
}

Keys keysOfHeader(Sheet &sheet, size_t firstColumn) {
  const ArrayRef<DataText> cells = sheet.row(0).drop_front(firstColumn);
  llvm::for_each(cells, filled);
  return std::make_shared<const std::vector<DataText>>(cells.vec());
}

/// Whether the first row has text, or nothing, above what is then a column of numbers.
bool hasHeader(Sheet &sheet, size_t firstColumn) {
  const ArrayRef<DataText> cells = sheet.row(0);
  return sheet.height() > 1 &&
         (cells.front().text.empty() ||
          llvm::any_of(cells.drop_front(firstColumn),
                       [&](const DataText &cell) { return sheet.isText(cell); }));
}

/// Years are numbers, and yet a header.
bool isRowOfYears(Sheet &sheet) {
  const std::vector<DataText> cells = sheet.row(0).drop_front();
  const double first = cells.empty() ? 0 : sheet.numberIn(cells.front()).value_or(0);
  return cells.size() > 1 && first >= 1900 && first <= 2100 &&
         llvm::all_of(llvm::enumerate(cells), [&](const auto &cell) {
           return sheet.numberIn(cell.value()) == first + static_cast<double>(cell.index());
         });
}

/// Whether the first two of three columns hold each pair of their labels once.
bool listsPairs(Sheet &sheet) {
  const size_t rows = textsOf(sheet, 0).size();
  const size_t columns = textsOf(sheet, 1).size();
  return rows > 1 && columns > 1 && rows * columns == sheet.height() - 1;
}

Datum readMatrix(Sheet &sheet, KnownSizes sizes) {
  const bool hasCorner = isHeadedAsId(sheet);
  const bool holdsText = sheet.width() > 1 && hasText(sheet, sheet.width() - 1, 1);
  const bool hasRowLabels = hasCorner || hasText(sheet, 0, sheet.height() > 1 ? 1 : 0);
  const size_t firstColumn = hasRowLabels && !(holdsText && sizes.back() == sheet.width()) ? 1 : 0;
  bool hasColumnLabels =
      hasHeader(sheet, firstColumn) && !(holdsText && sizes[0] == sheet.height());
  // Numbers such as years can be a header too, if the model has one row less.
  hasColumnLabels |= hasRowLabels && sizes[0] == sheet.height() - 1;
  hasColumnLabels |= hasRowLabels && sizes[0] != sheet.height() && isRowOfYears(sheet);
  const bool holdsSets = sizes.size() == 1;
  // A first row that has a number first, or a set's members, is data, whatever else it has.
  const std::vector<DataText> top = sheet.row(0);
  if (holdsSets ? top.size() > 1 && textsOf(sheet, 0).contains(top[1].text)
                : !hasRowLabels && sheet.numberIn(top.front()))
    hasColumnLabels = false;
  refuseTotals(sheet, hasColumnLabels ? 1 : 0, sheet.width() - 1);
  const Keys columnKeys =
      hasColumnLabels && !holdsSets ? keysOfHeader(sheet, firstColumn) : nullptr;
  Datum rows{Kind::List, sheet.row(0).front().source};
  std::vector<DataText> rowKeys;
  for (size_t row = hasColumnLabels ? 1 : 0; row < sheet.height(); ++row) {
    rows.add(readRow(sheet, row, firstColumn, columnKeys, holdsSets));
    if (firstColumn == 1)
      rowKeys.push_back(filled(sheet.firstCell()));
  }
  if (firstColumn == 1)
    rows.keys = std::make_shared<const std::vector<DataText>>(std::move(rowKeys));
  return rows;
}

} // namespace

SmallVector<size_t, 1> columnsNamed(Sheet &sheet, StringRef name) {
  SmallVector<size_t, 1> exact;
  SmallVector<size_t, 1> near;
  for (const auto &[column, cell] : llvm::enumerate(sheet.row(0))) {
    std::string joined = cell.text.str();
    std::ranges::replace(joined, ' ', '_');
    if (name.equals_insensitive(joined))
      (cell.text == name ? exact : near).push_back(column);
  }
  return exact.empty() ? near : exact;
}

Datum columnAsArray(Sheet &sheet, size_t column, size_t rank, function_ref<bool(size_t)> isData) {
  const auto namesRows = [&](size_t each) {
    if (each == 0)
      return column > 0 && (hasText(sheet, 0, 1) || (isHeadedAsId(sheet) && !isData(0)));
    return !isData(each) && hasText(sheet, each, 1) &&
           textsOf(sheet, each).size() == sheet.height() - 1 && !textsOf(sheet, each).contains("");
  };
  size_t key = 0;
  while (rank == 1 && key < sheet.width() && !namesRows(key))
    ++key;
  Datum list = key == sheet.width()
                   ? readRecords(sheet, 1, 0, column)
                   : readRecords(sheet, 1, rank == 1 ? 1 : std::min(rank, column), column, key);
  return rank == 0 ? onlyItemOf(std::move(list)) : std::move(list);
}

Datum sheetAsArray(Sheet &sheet, KnownSizes sizes) {
  const size_t rank = sizes.size();
  const size_t last = sheet.width() - 1;
  if (rank <= 1 && sheet.width() == 1) {
    // Above a column of text, a header cannot be told from an entry, except by the size.
    const bool isHeaded =
        hasText(sheet, 0, 1) ? rank == 1 && sizes[0] == sheet.height() - 1 : hasHeader(sheet, 0);
    Datum list = readRecords(sheet, isHeaded ? 1 : 0, 0, 0);
    return rank == 0 ? onlyItemOf(std::move(list)) : std::move(list);
  }
  const bool hasRowLabels = hasText(sheet, 0, sheet.height() > 1 ? 1 : 0);
  if (rank <= 1 && !hasRowLabels && sheet.height() <= 2 &&
      (sheet.height() == 1 || (hasHeader(sheet, 0) && sheet.isText(sheet.row(0).front()))))
    return readRow(sheet, sheet.height() - 1, 0,
                   sheet.height() == 2 ? keysOfHeader(sheet, 0) : nullptr, false);
  // One record for each entry: its labels, and then its value.
  if (rank >= 1 && last == rank &&
      (rank > 2 || (rank == 1 && (hasRowLabels || hasHeader(sheet, last))) ||
       (rank == 2 && hasRowLabels && hasText(sheet, 1, 1) && !hasText(sheet, 2, 1)) ||
       (rank == 2 && hasHeader(sheet, 0) && !isHeadedAsId(sheet) &&
        sizes[0] != sheet.height() - 1 && listsPairs(sheet)))) {
    // A header is no entry of its column, and no label of a row.
    const StringRef top = sheet.row(0)[last].text;
    const bool isEntry = textsOf(sheet, last).contains(top) || textsOf(sheet, 0).contains(top);
    const bool isHeaded = hasHeader(sheet, last) && !isEntry &&
                          !(hasText(sheet, last, 1) && rank == 1 && sizes[0] == sheet.height());
    return readRecords(sheet, isHeaded ? 1 : 0, rank, last);
  }
  if (rank == 0 || rank > 2)
    fail(sheet.row(0).front().source, "an array of " + plural(rank, "dimension") +
                                          " needs a column of labels for each, and then "
                                          "one of values");
  return readMatrix(sheet, sizes);
}

} // namespace cpc::frontend
