// The statements that stand for any number of cost functions: loops, objectives, and the globals of
// a model with arrays.
#pragma once

#include "Model/Expander.h"

namespace cpc::frontend {

/// The bodies and bindings of its functions are numbered within it.
struct Expansion {
  std::vector<ir::Function> functions;
  std::vector<ir::Formula> formulas;
  std::vector<ir::Global> globals;
  ir::Bindings bindings;
  /// If it is an objective: its keyword, and the sense of that.
  Span keyword;
  std::optional<ir::Sense> sense;
};

/// Throws SyntaxError.
Expansion expandStatement(Span statement, LineKind kind, Visible visible, const Model &model,
                          Expander &expander, Diagnostics &diagnostics);

} // namespace cpc::frontend
