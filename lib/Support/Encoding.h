// From files as people save them to the one form that the readers know.
#pragma once

#include "cpc/Support/Source.h"

#include <llvm/Support/Error.h>

#include <string>

namespace cpc {

/// True for ASCII with Unix line ends and a final newline, which needs no copy.
bool isPlainText(StringRef bytes);

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes line ends, blanks and minus signs plain.
/// A label keeps its own dashes and blanks. In data one may stand anywhere, and else only in
/// quotes.
llvm::Expected<std::string> toPlainText(StringRef bytes, bool isData, Respellings &respellings);

} // namespace cpc
