// The keyword and parameters of a global cost function, as cp, wcsp and IR text write them.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/IR/Module.h"

namespace cpc::frontend {

enum class Dialect : uint8_t {
  /// A negative cost is hard, and ssame lists names.
  Cp,
  /// No cost is negative, and ssame lists variable indices.
  Wcsp,
  /// A hard cost is `forbidden`, and ssame lists names.
  Ir,
};

/// What the parameters that are not literals stand for, in cp.
struct ParameterNames {
  function_ref<double(Span word)> numberOf;
  /// None if the word does not name variables.
  function_ref<ir::Scope(Span word)> variablesOf;
};

/// Takes the parameters of `keyword` from the `text` of a wcsp file, and checks them. Throws
/// SyntaxError. Of a `wcsp` keyword, the nested problem is left in `text`.
ir::Global takeWcspGlobal(Span keyword, Span &text, ArrayRef<ir::VariableId> scope,
                          const ir::Module &module, Diagnostics &diagnostics);

/// The same for a global that ends with its line, in the other two dialects.
ir::Global parseGlobal(Span keyword, Span text, ArrayRef<ir::VariableId> scope,
                       const ir::Module &module, Dialect dialect, ParameterNames names = {});

} // namespace cpc::frontend
