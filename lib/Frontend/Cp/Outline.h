// The first, sequential pass over a cp model. It reads the header and all that gives a name, and
// only finds the cost functions, so that they can be read in parallel.
#pragma once

#include "Cp/TableParser.h"
#include "Model/Model.h"

namespace cpc::frontend {

struct FunctionLine {
  Span text;
  /// How many are declared above it.
  uint32_t variables;
  uint32_t entities : 24;
  LineKind kind : 8;

  Visible visible() const { return {variables, entities}; }
};

struct Outline {
  std::vector<FunctionLine> functions;
  /// One for each line of kind Table, in order.
  std::vector<TableText> tables;
  /// Those of kind SharedFormula, which other lines name by their place here.
  std::vector<FunctionLine> sharedLines;
  /// The header's UB in the solver's units, before any offset. It may be negative.
  std::optional<int64_t> ub;
};

/// It also applies the pins. Nothing, if the header is so wrong that the rest is unlikely to be a
/// cp model.
std::optional<Outline> readOutline(Model &model, Diagnostics &diagnostics);

} // namespace cpc::frontend
