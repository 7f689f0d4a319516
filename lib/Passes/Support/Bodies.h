// What several passes do with the bodies of a module.
#pragma once

#include "cpc/Passes/Passes.h"

namespace cpc::passes {

/// Positions in a scope, or a formula's parameter numbers.
using Positions = SmallVector<uint32_t, 4>;

inline ir::Scope pick(ArrayRef<ir::VariableId> scope, ArrayRef<uint32_t> positions) {
  ir::Scope picked;
  for (const uint32_t position : positions)
    picked.push_back(scope[position]);
  return picked;
}

/// Each runs `work` on every body of its kind, on as many threads as their size repays.
void forEachFormula(ir::Module &module, const Context &context,
                    function_ref<void(ir::Formula &, size_t index)> work);
void forEachTable(ir::Module &module, const Context &context,
                  function_ref<void(ir::Table &, size_t index)> work);

/// Points the functions of `kind` at other bodies, and drops those left unused.
void redirect(ir::Module &module, ir::BodyKind kind, ArrayRef<uint32_t> newBodies);

} // namespace cpc::passes
