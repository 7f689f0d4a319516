#include "cpc/Passes/Passes.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

void warnUnsatisfiable(ir::Module &module, Context &context) {
  if (context.hasSolution)
    return;
  std::vector<bool> forbidsAll;
  for (const ir::Table &table : module.tables)
    forbidsAll.push_back(table.allCostsAre([&](ir::Cost cost) { return module.forbids(cost); }));
  if (!llvm::is_contained(forbidsAll, true))
    return;
  // -O3 makes several functions of one line.
  llvm::DenseSet<const char *> lines;
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Table && forbidsAll[function.body] &&
        function.source.text().data() && lines.insert(function.source.text().data()).second)
      context.diagnostics.warning(
          function.source, "this function forbids every tuple, so the problem has no solution");
}

} // namespace cpc::passes
