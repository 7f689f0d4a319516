// From a file or its bytes to a Source. A workbook becomes one for each of its sheets.
#pragma once

#include "cpc/Support/Limits.h"
#include "cpc/Support/Source.h"

namespace cpc::frontend {

/// Reads a file, or standard input for "-", and decompresses it if it is compressed.
llvm::Expected<const Source &> addFile(SourceManager &sources, StringRef path, const Limits &limits,
                                       bool isData);

llvm::Expected<const Source &> addBytes(SourceManager &sources, StringRef name, StringRef bytes,
                                        const Limits &limits, bool isData);

} // namespace cpc::frontend
