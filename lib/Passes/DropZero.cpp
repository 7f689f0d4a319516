#include "Support/Bodies.h"

namespace cpc::passes {

void dropZero(ir::Module &module, Context &) {
  std::vector<bool> isZeroTable;
  for (const ir::Table &table : module.tables)
    isZeroTable.push_back(table.allCostsAre([](ir::Cost cost) { return cost == 0; }));
  std::vector<bool> isZeroFormula;
  for (const ir::Formula &formula : module.formulas)
    isZeroFormula.push_back(formula.nodes.back().is(0));
  if (!llvm::is_contained(isZeroTable, true) && !llvm::is_contained(isZeroFormula, true))
    return;
  llvm::erase_if(module.functions, [&](const ir::Function &function) {
    return function.kind != ir::BodyKind::Global &&
           (function.kind == ir::BodyKind::Table ? isZeroTable : isZeroFormula)[function.body];
  });
  module.removeUnusedBodies();
}

} // namespace cpc::passes
