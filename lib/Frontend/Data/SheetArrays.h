// The two ways in which a sheet holds arrays: as a whole, or one in each column of records.
#pragma once

#include "Data/Sheet.h"

namespace cpc::frontend {

/// The size of each axis of a declared array, where the model knows it already.
using KnownSizes = ArrayRef<std::optional<uint64_t>>;

/// The columns whose header is `name`; only if there are none, those that differ from it in case,
/// or have blanks for its underscores.
SmallVector<size_t, 1> columnsNamed(Sheet &sheet, StringRef name);

/// The first columns give the labels, if they are text or ids. `isData` tells the columns that the
/// model declares.
Datum columnAsArray(Sheet &sheet, size_t column, size_t rank, function_ref<bool(size_t)> isData);

/// A first row or column of text gives labels.
Datum sheetAsArray(Sheet &sheet, KnownSizes sizes);

} // namespace cpc::frontend
