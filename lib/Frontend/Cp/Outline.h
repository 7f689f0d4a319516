// The first, sequential pass over a cp model. It reads the header and the variables, and only
// finds the cost functions, so that they can be read in parallel.
#pragma once

#include "Cp/TableParser.h"
#include "Syntax/LineParser.h"

namespace cpc::frontend {

struct FunctionLine {
  Span text;
  /// How many variables are declared above it.
  uint32_t visibleVariables;
  LineKind kind;
};

struct Outline {
  std::vector<FunctionLine> functions;
  /// One for each line of kind Table, in order.
  std::vector<TableText> tables;
  size_t bytes = 0;
};

/// Nothing, if the header is so wrong that the rest is unlikely to be a cp model.
std::optional<Outline> readOutline(ArrayRef<const Source *> sources, const Limits &limits,
                                   ir::Module &module, Symbols &symbols, Diagnostics &diagnostics);

} // namespace cpc::frontend
