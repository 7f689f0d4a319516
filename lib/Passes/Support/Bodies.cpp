#include "Support/Bodies.h"

#include "cpc/Support/Parallel.h"

namespace cpc::passes {

void forEachFormula(ir::Module &module, const Context &context,
                    function_ref<void(ir::Formula &, size_t)> work) {
  constexpr double nodesPerThread = 20'000;
  double nodes = 0;
  for (const ir::Formula &formula : module.formulas)
    nodes += static_cast<double>(formula.nodes.size());
  parallelFor(threadsFor(nodes, nodesPerThread, context.threads), module.formulas.size(),
              [&](size_t index, unsigned) { work(module.formulas[index], index); });
}

void forEachTable(ir::Module &module, const Context &context,
                  function_ref<void(ir::Table &, size_t)> work) {
  constexpr double rowsPerThread = 500'000;
  double rows = 0;
  for (const ir::Table &table : module.tables)
    rows += static_cast<double>(table.rowCount());
  parallelFor(threadsFor(rows, rowsPerThread, context.threads), module.tables.size(),
              [&](size_t index, unsigned) { work(module.tables[index], index); });
}

void redirect(ir::Module &module, ir::BodyKind kind, ArrayRef<uint32_t> newBodies) {
  if (!llvm::equal(newBodies, llvm::seq(static_cast<uint32_t>(newBodies.size()))))
    for (ir::Function &function : module.functions)
      if (function.kind == kind)
        function.body = newBodies[function.body];
  module.removeUnusedBodies();
}

} // namespace cpc::passes
