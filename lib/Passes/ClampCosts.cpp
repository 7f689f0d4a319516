#include "Support/Bodies.h"
#include "cpc/IR/TableBuilder.h"

namespace cpc::passes {

void clampCosts(ir::Module &module, Context &context) {
  if (!module.ub)
    return;
  for (ir::Formula &formula : module.formulas)
    formula.clamped = true;
  const auto clamp = [ub = *module.ub](ir::Cost cost) { return cost >= ub ? ir::forbidden : cost; };
  forEachTable(module, context, [&](ir::Table &table, size_t) {
    if (const ir::Cost greatest = std::max(table.maxRowCost(), table.defaultCost());
        clamp(greatest) == greatest)
      return;
    ir::TableBuilder builder(ir::Sizes(table.sizes()), clamp(table.defaultCost()),
                             table.rowCount());
    table.forEachRow(
        [&](ArrayRef<uint32_t> tuple, ir::Cost cost) { builder.add(tuple, clamp(cost)); });
    table.replaceCosts(builder.finish());
  });
}

} // namespace cpc::passes
