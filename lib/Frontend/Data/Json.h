// JSON data. llvm::json keeps neither the order of keys, which is that of the labels, nor where a
// value stands, so it only reads the escapes of strings here.
#pragma once

#include "Data/Datum.h"

namespace cpc::frontend {

/// `null` is Unknown. Throws SyntaxError.
Datum parseJson(Span text, TextStore &store);

} // namespace cpc::frontend
