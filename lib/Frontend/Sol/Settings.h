// A variable's name and a value, as a .sol file and -D have them.
#pragma once

#include "Common/Symbols.h"
#include "cpc/Frontend/Frontend.h"

namespace cpc::frontend {

/// The name may have blanks and needless quotes in its brackets, and the value may be a label.
/// Throws SyntaxError.
Setting readSetting(Span name, Span value, const ir::Module &module, const Symbols &symbols,
                    const Diagnostics &diagnostics);

/// For a source that isSolutionSheet.
std::vector<Setting> readSolutionSheet(const Source &source, const ir::Module &module,
                                       const Symbols &symbols, Diagnostics &diagnostics);

} // namespace cpc::frontend
