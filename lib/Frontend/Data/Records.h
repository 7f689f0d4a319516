// JSON records: a list of objects, or an object of objects by label. They are laid out as a sheet,
// so that one rule finds the labels of both.
#pragma once

#include "Data/Sheets/Layout.h"

namespace cpc::frontend {

bool areRecords(const Datum &datum);

/// The first field of these records that is for `name`.
std::optional<DataText> findField(const Datum &records, StringRef name);

/// Unknown, if the record lacks it.
Datum fieldOf(const Datum &record, StringRef name);

/// For records that were given as the array itself, and so may be the rows of a matrix instead:
/// the field that holds the entries, if they are not. `key` is the field that the model asks for.
std::optional<DataText> fieldOfEntries(const Datum &records, const Wanted &wanted, StringRef key,
                                       Diagnostics &diagnostics);

struct RecordsUse {
  const Datum &records;
  StringRef field;
  /// Whether the model declares the array that a field is for.
  function_ref<bool(StringRef field)> isData;
  /// As in SheetUse.
  function_ref<bool(StringRef field)> isShared;
  SheetChoices choices;
};

Datum readRecords(const RecordsUse &use, Wanted wanted, TextStore &store, Diagnostics &diagnostics);

} // namespace cpc::frontend
