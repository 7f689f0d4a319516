#include "Data/Records.h"

#include "Data/Sheets/KeyColumns.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/SmallVectorExtras.h>

#include <cmath>

namespace cpc::frontend {

using Kind = Datum::Kind;

bool areRecords(const Datum &datum) {
  return datum.kind == Kind::List && !datum.items.empty() &&
         llvm::all_of(datum.items,
                      [](const Datum &item) { return item.kind == Kind::List && item.keys; });
}

std::optional<DataText> findField(const Datum &records, StringRef name) {
  std::optional<DataText> near;
  for (const Datum &record : records.items) {
    for (const DataText &key : record.keys->labels) {
      if (key.text == name)
        return key;
      near = !near && isHeaderFor(key.text, name) ? key : near;
    }
  }
  return near;
}

static bool namesAxis(StringRef field, const Wanted &wanted) {
  if (wanted.by && !wanted.isByRow())
    return llvm::any_of(wanted.by->columns,
                        [&](const auto &column) { return isHeaderFor(field, column.header); });
  return llvm::any_of(wanted.axes, [&](const Wanted::Axis &axis) { return axis.isCalled(field); });
}

/// As a list of arcs is: each record is `rank` integers, and then a number.
static bool areIndicesAndValues(const Datum &records, size_t rank) {
  return llvm::all_of(records.items, [&](const Datum &record) {
    return record.keys == records.items.front().keys && record.numbers.size() == rank + 1 &&
           llvm::all_of(ArrayRef(record.numbers).drop_back(),
                        [](double index) { return index == std::trunc(index); });
  });
}

/// A filter leaves some of the numbers that pandas has given the rows.
static bool mayBeRowNumbers(const Keys &keys) {
  return llvm::all_of(keys.labels,
                      [](const DataText &key) { return llvm::all_of(key.text, isDigit); });
}

/// Integers that have names for their columns are no matrix on one set, nor on a set of integers.
static bool couldBeMatrix(const Datum &records, const Wanted &wanted) {
  const ArrayRef<DataText> fields = records.items.front().keys->labels;
  const auto &columns = wanted.axes.back().set;
  const bool areNumbered = mayBeRowNumbers(*records.items.front().keys);
  if (wanted.axes.size() > 2)
    return false;
  if (columns && columns->labels)
    return llvm::all_of(fields,
                        [&](const DataText &field) { return columns->labels->find(field.text); });
  return areNumbered || (wanted.axes[0].written != wanted.axes[1].written &&
                         (!columns || columns->size() == fields.size()));
}

std::optional<DataText> fieldOfEntries(const Datum &records, const Wanted &wanted, StringRef key,
                                       Diagnostics &diagnostics) {
  const Datum &first = records.items.front();
  const size_t rank = wanted.axes.size();
  SmallVector<DataText> unlabelled;
  bool hasText = false;
  bool hasOthers = false;
  size_t named = 0;
  for (const auto &[index, field] : llvm::enumerate(first.keys->labels)) {
    const Datum value = first.item(index);
    const bool isText = value.kind == Kind::Text && !value.isNumeral;
    hasText |= isText;
    hasOthers |= value.kind != Kind::Text && value.kind != Kind::Unknown;
    named += namesAxis(field.text, wanted) ? 1 : 0;
    if (!isText && !namesAxis(field.text, wanted))
      unlabelled.push_back(field);
  }
  // The rows of a matrix have entries of one kind, and no column is called like an index.
  const bool isMixed = hasText && hasOthers;
  const auto own = findField(records, key);
  const bool hasLabels = records.keys && !mayBeRowNumbers(*records.keys);
  const auto &lastSet = rank > 1 ? wanted.axes.back().set : std::nullopt;
  const bool isOwnLabel = own && lastSet && lastSet->labels && lastSet->labels->find(own->text);
  const bool isLong = (!hasLabels || wanted.by) && first.size() > rank && !isOwnLabel &&
                      (named >= rank || (own && (named > 0 || wanted.hasDefault)));
  if (!isLong && !isMixed && !hasLabels && rank > 1 && areIndicesAndValues(records, rank)) {
    const ArrayRef<DataText> fields = first.keys->labels;
    if (wanted.hasDefault && (!records.keys || !couldBeMatrix(records, wanted)))
      return fields.back();
    const auto isLabel = [](const DataText &field) {
      return spellsDate(field.text) || parseInteger(field.text);
    };
    const bool isInDoubt = wanted.hasDefault
                               ? !(lastSet && lastSet->labels) && llvm::none_of(fields, isLabel)
                               : own && own->text == fields.back().text;
    if (isInDoubt)
      diagnostics.hint(
          first.source,
          "these objects are read as the rows of a matrix; if each is one entry, write '" +
              spellKeyClause(
                  llvm::map_to_vector(fields.drop_back(), std::mem_fn(&DataText::text))) +
              "' after " + quote(wanted.name) + " in the model");
  }
  if (rank == 0 || !(rank == 1 || isMixed || isLong))
    return std::nullopt;
  if (own || hasLabels || unlabelled.empty())
    return own;
  if (unlabelled.size() > 1)
    fail(first.source, "these records have no field " + quote(key) + "; name the one that is " +
                           quote(wanted.name) + " in its declaration, as in: from \"" +
                           unlabelled.back().text + "\"");
  return unlabelled.front();
}

/// Each field that has a column. One that most records lack cannot label them.
static std::vector<DataText> headerOf(const Datum &records, StringRef own) {
  llvm::MapVector<StringRef, std::pair<Span, size_t>> fields;
  // The fullest record has the truest order.
  for (const DataText &key :
       std::ranges::max_element(records.items, {}, &Datum::size)->keys->labels)
    fields.try_emplace(key.text, key.source, 0);
  for (const Datum &record : records.items)
    for (const DataText &key : record.keys->labels)
      ++fields.try_emplace(key.text, key.source, 0).first->second.second;
  std::vector<DataText> header;
  if (records.keys)
    header.push_back({"", records.source});
  for (const auto &[name, field] : fields)
    if (name == own || 2 * field.second > records.size())
      header.push_back({name, field.first});
  return header;
}

Datum fieldOf(const Datum &record, StringRef name) {
  const ArrayRef<DataText> keys = record.keys->labels;
  const auto *key = std::ranges::find(keys, name, &DataText::text);
  if (key == keys.end())
    return {Kind::Unknown, record.source};
  // The keys are shared, so their places may be in an earlier record.
  return record.items.empty() ? Datum::ofNumber(record.numbers[key - keys.begin()], record.source)
                              : record.items[key - keys.begin()];
}

Datum readRecords(const RecordsUse &use, Wanted wanted, TextStore &store,
                  Diagnostics &diagnostics) {
  const Datum &records = use.records;
  const std::vector<DataText> header = headerOf(records, use.field);
  std::vector<std::vector<DataText>> table{header};
  bool holdsLists = false;
  for (const auto &[index, record] : llvm::enumerate(records.items)) {
    std::vector<DataText> &row = table.emplace_back();
    if (records.keys)
      row.push_back(records.keys->labels[index]);
    for (const DataText &field : llvm::drop_begin(header, row.size())) {
      const Datum value = fieldOf(record, field.text);
      holdsLists |= field.text == use.field && value.kind == Kind::List;
      row.push_back({value.kind == Kind::Number ? store.save(formatReal(value.number))
                     : value.isRounded()        ? store.save(value.source)
                                                : value.text.trim(),
                     value.source});
    }
  }
  // A list has the other indices itself.
  if (holdsLists && wanted.axes.size() > 1)
    wanted.axes.truncate(1);
  Sheet sheet(std::move(table), use.choices, store);
  const auto isData = [&](size_t column) { return use.isData(header[column].text); };
  const auto isShared = [&](size_t column) { return use.isShared(header[column].text); };
  const auto entryOf = [&](size_t row) { return fieldOf(records.items[row - 1], use.field); };
  const auto column = std::ranges::find(header, use.field, &DataText::text) - header.begin();
  const SheetUse asSheet{sheet, wanted, column, false, isData, isShared, entryOf};
  return readArray(asSheet, chooseLayout(asSheet, diagnostics), diagnostics);
}

} // namespace cpc::frontend
