// Function calls in one formula: built-ins are expanded, and library functions inlined.
#pragma once

#include "ExpressionParser.h"
#include "Library.h"

#include <map>

namespace cpc::frontend {

/// The formula being built, as its calls see it.
struct FormulaContext {
  FormulaContext(const Library &library, std::optional<ir::Cost> ub, const Limits &limits,
                 Diagnostics &diagnostics)
      : library(library), ub(ub), limits(limits), diagnostics(diagnostics) {}

  /// Starts a new formula.
  void clear();

  ir::NodeId call(Span name, ArrayRef<ir::NodeId> arguments);
  ir::NodeId valueOfUb(Span name);

  /// The value of a node that reads only literals and constants.
  std::optional<double> constantValue(ir::NodeId id);

  /// Counts work that may add no node, and fails when the formula has grown past its limit.
  void spend(Span where, uint64_t steps);

  const Library &library;
  std::optional<ir::Cost> ub;
  const Limits &limits;
  ir::Builder builder;
  SmallVector<const ir::Domain *, 4> params;
  /// For each parameter that is a constant or pinned, its value.
  SmallVector<std::optional<int64_t>, 4> fixedValues;
  unsigned depth = 0;

private:
  ir::NodeId callLibrary(const LibraryFunction &function, Span name,
                         ArrayRef<ir::NodeId> arguments);
  [[noreturn]] void failUnknown(Span name) const;

  Diagnostics &diagnostics;
  /// The displaced library functions that have had their hint.
  std::vector<const LibraryFunction *> hinted;
  uint64_t spent = 0;
  std::vector<std::optional<double>> constants;
  std::vector<const LibraryFunction *> callStack;
  /// Without this, functions that each call the next twice would take exponential time.
  std::map<std::pair<const LibraryFunction *, std::vector<ir::NodeId>>, ir::NodeId> inlined;
};

/// Runs the statements of `function` on symbolic values, and returns the node of its result.
ir::NodeId inlineCall(FormulaContext &context, const LibraryFunction &function,
                      ArrayRef<ir::NodeId> arguments);

} // namespace cpc::frontend
