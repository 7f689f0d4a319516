// A column whose cells each hold a set, as `3,2,1` or `paint; wire` does.
#pragma once

#include "Data/Sheets/Sheet.h"

namespace cpc::frontend {

/// Whether `cell` can only be a list: it is no number and no label, and its parts all are.
bool isSurelyList(const DataText &cell, Sheet &sheet, function_ref<bool(StringRef)> isLabel);

/// For any cell of a column that has such a one. There, `3,2` is two numbers.
Datum listIn(const DataText &cell, function_ref<bool(StringRef)> isLabel);

} // namespace cpc::frontend
