// A global whose variables may be elements or whole arrays, and whose parameters may be constant
// expressions, as in `s[i] s[j] -1 disj d[i] d[j] 9`.
#pragma once

#include "Model/Expander.h"
#include "Model/Resolver.h"

namespace cpc::frontend {

class GlobalLine {
public:
  GlobalLine(Span line, Tree &tree, Resolver &resolver, const Model &model,
             Diagnostics &diagnostics);

  /// For the present binding.
  ir::Global expand(Expander &expander, ir::Scope &scope) const;

  /// A soft comparison costs 1 for each step that it misses by, which no keyword can scale to
  /// decimals. For such a one, this starts a formula, and returns its root.
  std::optional<ir::NodeId> asFormula(const ir::Global &global, ArrayRef<ir::VariableId> scope,
                                      Expander &expander) const;

private:
  struct Parameter {
    Span word;
    /// Nothing, if the word stands for itself.
    std::optional<Form> form;
  };

  const Model &model;
  std::vector<Form> variables;
  Span keyword;
  Span text;
  std::vector<Parameter> parameters;
};

/// What users should know of a keyword that cpc passes through.
void warnOfOpaque(Span keyword, ArrayRef<ir::VariableId> scope, const Model &model,
                  function_ref<void(Span, const Twine &)> warn);

} // namespace cpc::frontend
