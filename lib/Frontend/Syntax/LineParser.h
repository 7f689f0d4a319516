// Which of cp's forms a line has. docs/grammar.md has the rules, in the order of parseLine.
#pragma once

#include "cpc/Support/Source.h"

namespace cpc::frontend {

enum class LineKind : uint8_t { Tuple, Reuse, Global, Table, Variable, Formula, SharedFormula };

/// What a line's form depends on, besides its own words.
struct LineContext {
  bool isTableOpen;
  function_ref<bool(StringRef name)> isDeclared;
};

/// `line` is not empty, and has no comment or outer blanks. A line that is nearly a tuple or a
/// variable counts as one, so that its reader can say what is wrong with it.
LineKind parseLine(Span line, const LineContext &context);

/// The names that a line starts with, and what follows them.
struct NamedLine {
  SmallVector<Span, 8> names;
  Span rest;
};

NamedLine splitAfterNames(Span line);

/// The formula inside `shared( ... )`.
Span sharedBody(Span line);

} // namespace cpc::frontend
