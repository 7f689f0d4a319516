#pragma once

#include "Awk/Library.h"
#include "Formulas/FormulaBuilder.h"

namespace cpc::frontend {

/// The node of an expression of the function, given the nodes of its local variables.
using ElaborateIn = function_ref<ir::NodeId(const Expr &expr, ArrayRef<ir::NodeId> locals)>;

/// Runs the statements of `function` on symbolic values, and returns the node of its result.
ir::NodeId inlineCall(const LibraryFunction &function, ArrayRef<ir::NodeId> arguments,
                      FormulaBuilder &builder, ElaborateIn elaborate);

} // namespace cpc::frontend
