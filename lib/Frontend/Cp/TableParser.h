// A cp table: its first line, and the tuple lines after it.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/IR/Module.h"

namespace cpc::frontend {

struct TableText {
  Span head;
  /// Runs of whole lines; a table that goes on in the next file has several.
  SmallVector<Span, 1> tuples;
};

/// `columns` are the variables of its first line. Throws SyntaxError for the rest of that line, and
/// reports each bad tuple. The scope has each variable once.
ir::Table parseTable(const TableText &text, ArrayRef<ir::VariableId> columns,
                     const ir::Module &module, ir::Scope &scope, Diagnostics &diagnostics);

/// Warns at each tuple that `builder` found twice; its place is the start of its line.
void warnOfRepeats(ArrayRef<const char *> repeats, Diagnostics &diagnostics);

} // namespace cpc::frontend
