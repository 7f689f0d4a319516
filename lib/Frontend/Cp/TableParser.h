// A cp table: its first line, and the tuple lines after it.
#pragma once

#include "Common/Symbols.h"

namespace cpc::frontend {

struct TableText {
  Span head;
  /// Runs of whole lines; a table that goes on in the next file has several.
  SmallVector<Span, 1> tuples;
};

/// Throws SyntaxError for a bad first line, and reports each bad tuple. The scope has each
/// variable once.
ir::Table parseTable(const TableText &text, const ir::Module &module, const Symbols &symbols,
                     size_t visibleVariables, ir::Scope &scope, Diagnostics &diagnostics);

/// Warns at each tuple that `builder` found twice; its place is the start of its line.
void warnOfRepeats(ArrayRef<const char *> repeats, Diagnostics &diagnostics);

} // namespace cpc::frontend
