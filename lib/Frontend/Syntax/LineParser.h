// Which of cp's forms a line has. docs/grammar.md has the rules, in the order of parseLine.
#pragma once

#include "cpc/Support/Source.h"
#include "cpc/Support/Text.h"

namespace cpc::frontend {

enum class LineKind : uint8_t {
  Tuple,
  Reuse,
  Global,
  Table,
  /// With literal values.
  Variable,
  Formula,
  SharedFormula,
  /// A variable or an array of them, with any domain.
  Declaration,
  Definition,
  Function,
  Data,
  Loop,
  Minimize,
  Maximize,
  /// `then`, and an objective.
  Priority,
};

enum class NameKind : uint8_t { Undeclared, Variable, Other };

/// What a line's form depends on, besides its own words.
struct LineContext {
  bool isTableOpen;
  /// An array of variables is a Variable too.
  function_ref<NameKind(StringRef name)> kindOf;
};

/// `line` is not empty, and has no comment or outer blanks. A line that is nearly a tuple or a
/// variable counts as one, so that its reader can say what is wrong with it.
LineKind parseLine(Span line, const LineContext &context);

/// The names, or elements such as `x[i, j]`, that a line starts with, and what follows them.
struct NamedLine {
  SmallVector<Span, 8> names;
  Span rest;
};

NamedLine splitAfterNames(Span line);

inline Span firstNameOf(Span line) { return line.take_while(continuesName); }

/// Whether all of `text` is integers and ranges of them, or is meant to be.
bool isLiteralDomain(Span text);

/// The formula inside `shared( ... )`.
Span sharedBody(Span line);

} // namespace cpc::frontend
