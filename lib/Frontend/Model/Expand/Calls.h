// Calls built-in functions and named conditions, and inlines the functions of libraries.
#pragma once

#include "Formulas/Arithmetic.h"
#include "Model/Model.h"

#include <map>

namespace cpc::frontend {

class Expander;

class Calls {
public:
  Calls(Expander &expander, Diagnostics &diagnostics);

  void startFormula() { inlined.clear(); }

  /// For a Builtin or a LibraryCall.
  Value call(const Form &form);
  Value callCondition(const Form &form);

  /// Those of the innermost library function.
  ArrayRef<Value> locals;

private:
  Value callLibrary(const LibraryFunction &function, Span name, ArrayRef<Value> arguments);
  Value inlineBody(const LibraryFunction &function, Span name, ArrayRef<Value> arguments);

  Expander &expander;
  const Model &model;
  FormulaBuilder &builder;
  Arithmetic &arithmetic;
  Diagnostics &diagnostics;
  /// The library functions being inlined, each with the name in its call.
  std::vector<std::pair<const LibraryFunction *, Span>> callStack;
  /// Their expressions are resolved when they are first reached.
  std::map<const Expr *, Form> libraryForms;
  /// Without this, functions that each call the next twice would take exponential time.
  std::map<std::pair<const LibraryFunction *, std::vector<std::pair<ir::NodeId, uint64_t>>>, Value>
      inlined;
};

} // namespace cpc::frontend
