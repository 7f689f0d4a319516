#pragma once

#include "Awk/Library.h"
#include "Formulas/Arithmetic.h"

namespace cpc::frontend {

/// The value of an expression of the function, given those of its local variables.
using ValueIn = function_ref<Value(const Expr &expr, ArrayRef<Value> locals)>;

/// Runs the statements of `function` on symbolic values, and returns its result.
Value inlineCall(const LibraryFunction &function, ArrayRef<Value> arguments, Arithmetic &arithmetic,
                 ValueIn valueIn);

} // namespace cpc::frontend
