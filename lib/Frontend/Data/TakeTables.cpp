// The part of DataFiles that reads an array from a sheet or from records, with what the model's
// other arrays tell of their columns.
#include "Data/DataFiles.h"
#include "Data/Records.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallVectorExtras.h>

namespace cpc::frontend {

/// For a header that the file has.
const llvm::StringSet<> &DataFiles::cellsUnder(File &file, StringRef header) {
  const auto [entry, isNew] = file.sharedCells.try_emplace(header);
  if (isNew && file.sheet) {
    const size_t column = columnsNamed(*file.sheet, header).front();
    for (const DataText &cell : file.sheet->column(column).drop_front(file.sheet->top() + 1))
      entry->second.insert(cell.text.lower());
  } else if (isNew) {
    const StringRef field = findField(*file.records, header)->text;
    for (const Datum &record : file.records->items) {
      const Datum value = fieldOf(record, field);
      entry->second.insert(value.kind == Datum::Kind::Number ? formatReal(value.number)
                                                             : value.text.lower());
    }
  }
  return entry->second;
}

bool DataFiles::isShared(StringRef header, File &file, const Wanted &wanted) {
  const auto hasColumn = [&](File &table) {
    return (table.sheet || table.records) && !placesOfKey(table, header).empty();
  };
  const auto hasArrayOnSet = [&](File &table) {
    return llvm::any_of(declared, [&](const auto &each) {
      return each.first() != wanted.name &&
             llvm::is_contained(each.second.sets(), wanted.axes.front().written) &&
             !placesIn(table, each.first()).empty();
    });
  };
  // Two tables may both have notes or prices, which are nothing to each other.
  const auto hasValueInCommon = [&](File &other) {
    return llvm::any_of(cellsUnder(file, header).keys(), [&](StringRef cell) {
      return !cell.empty() && cellsUnder(other, header).contains(cell);
    });
  };
  return !header.empty() && !wanted.axes.empty() && llvm::any_of(files, [&](File &other) {
    return &other != &file && hasColumn(other) && hasColumn(file) && hasArrayOnSet(other) &&
           hasValueInCommon(other);
  });
}

/// The first that the model has for an array of this table with these sets.
const KeyClause *DataFiles::clauseFor(File &file, ArrayRef<Span> sets) const {
  const KeyClause *first = nullptr;
  for (const auto &entry : declared)
    if (const DataItem &item = entry.second;
        item.by && ArrayRef(item.sets()) == sets && !placesIn(file, entry.first()).empty() &&
        (!first || std::less<>()(item.by->source.data(), first->source.data())))
      first = &*item.by;
  return first;
}

/// The arrays of one table that have the same sets have the same keys, and would repeat the hints
/// of the first.
Datum DataFiles::takeFromTable(File &file, Wanted wanted,
                               function_ref<Datum(const Wanted &, Diagnostics &)> read) {
  const auto sets = llvm::map_to_vector<2>(wanted.axes, std::mem_fn(&Wanted::Axis::written));
  const bool isNew = !llvm::is_contained(file.readings, sets);
  if (isNew)
    file.readings.push_back(sets);
  wanted.by = wanted.by ? wanted.by : clauseFor(file, sets);
  Diagnostics hints;
  // They may explain an error.
  const auto passOn = llvm::make_scope_exit([&] {
    for (const Diagnostic &hint : isNew ? hints.kept() : std::nullopt)
      if (file.hintsGiven.emplace(hint.span.data(), hint.message).second)
        diagnostics.report(hint.severity, hint.span, hint.message, hint.notes);
  });
  return read(wanted, hints);
}

Datum DataFiles::takeFromSheet(File &file, const Wanted &wanted) {
  Sheet &sheet = *file.sheet;
  const StringRef key = keyIn(file, wanted.name);
  std::vector<bool> holdsData(sheet.width());
  for (const auto &each : declared)
    for (const size_t column : columnsNamed(sheet, keyIn(file, each.first())))
      holdsData[column] = true;
  const std::vector<DataText> headers = sheet.row(sheet.top());
  const bool isNamed = file.name == wanted.name;
  const bool isColumn = file.hasRecords || !isNamed;
  if (file.isSpare && file.readings.empty() && !columnAfterTitle(file, wanted.name))
    diagnostics.hint(file.source->text.take_front(0),
                     quote(wanted.name) + " is read from this hidden sheet; to confirm that, name "
                                          "the sheet after its file in --data");
  const auto isData = [&](size_t column) -> bool { return holdsData[column]; };
  const auto isSharedColumn = [&](size_t column) {
    return isShared(headers[column].text, file, wanted);
  };
  return takeFromTable(file, wanted, [&](const Wanted &keyed, Diagnostics &hints) {
    const SheetUse use{sheet,
                       keyed,
                       isColumn ? std::optional(columnsNamed(sheet, key).front()) : std::nullopt,
                       isNamed && (keyOf(wanted.name) == wanted.name || !file.hasRecords),
                       isData,
                       isSharedColumn};
    return readArray(use, chooseLayout(use, hints), hints);
  });
}

Datum DataFiles::takeFromRecords(File &file, const Datum &records, StringRef field,
                                 const Wanted &wanted) {
  const auto isData = [&](StringRef other) {
    return other == field || llvm::any_of(declared, [&](const auto &each) {
             return isHeaderFor(other, keyIn(file, each.first()));
           });
  };
  // The members of one JSON object are several tables.
  const auto own = std::ranges::find(files, &records, &File::records);
  File &table = own == files.end() ? file : *own;
  const auto isSharedField = [&](StringRef other) { return isShared(other, table, wanted); };
  return takeFromTable(table, wanted, [&](const Wanted &keyed, Diagnostics &hints) {
    return readRecords({records, field, isData, isSharedField, file.choices}, keyed, store, hints);
  });
}

} // namespace cpc::frontend
