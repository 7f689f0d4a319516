// Which of the cp format's forms a line has.
#pragma once

#include "Symbols.h"

namespace cpc::frontend {

enum class LineKind : uint8_t { Tuple, Reuse, Global, Table, Variable, Formula, SharedFormula };

/// `line` is not empty, and has no comment or outer blanks. A line that is nearly a tuple or a
/// variable counts as one, so that its reader can say what is wrong with it.
LineKind classify(Span line, const Symbols &symbols, bool isTableOpen);

/// The formula inside `shared( ... )`.
Span sharedBody(Span line);

/// The length of the lines at the start of `text` that hold only plain integers. It may stop
/// early: it is only a fast way over the bulk of a table.
size_t plainTupleLines(StringRef text);

} // namespace cpc::frontend
