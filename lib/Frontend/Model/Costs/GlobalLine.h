// The line of a global. Its variables may be elements or whole arrays, and its parameters constant
// expressions, as in `s[i] s[j] -1 disj d[i] d[j] 9`.
#pragma once

#include "Model/Expand/Expander.h"
#include "Model/Resolve/Resolver.h"

namespace cpc::frontend {

class GlobalLine {
public:
  GlobalLine(Span line, Tree &tree, const Model &model, Diagnostics &diagnostics);

  /// A Form whose children name the variables.
  Form resolveScope(Resolver &resolver) const;

  /// For the present binding.
  ir::Global expand(ArrayRef<ir::VariableId> scope, Resolver &resolver, Expander &expander);

  /// A soft comparison costs 1 for each step that it misses by, which no keyword can scale to
  /// decimals. For such a one, this starts a formula, and returns its root.
  std::optional<ir::NodeId> asFormula(const ir::Global &global, ArrayRef<ir::VariableId> scope,
                                      Expander &expander) const;

private:
  /// Only the keyword can tell what a word is, so it is resolved when that asks for it.
  struct Parameter {
    ExprId root = noExpr;
    std::optional<Form> form = std::nullopt;
  };

  Parameter &parameterAt(Span word);
  void warnOfOpaque(ArrayRef<ir::VariableId> scope, Expander &expander) const;

  const Model &model;
  Tree &tree;
  Diagnostics &diagnostics;
  SmallVector<ExprId> variables;
  Span keyword;
  Span text;
  llvm::DenseMap<const char *, Parameter> parameters;
};

} // namespace cpc::frontend
