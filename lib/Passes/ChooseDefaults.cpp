#include "Support/Bodies.h"

namespace cpc::passes {

void chooseDefaults(ir::Module &module, Context &context) {
  if (module.tables.empty())
    return;
  // toulbar2 wants the tuples of an interval variable to be the ones that cost 0.
  std::vector<bool> isOnInterval(module.tables.size());
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Table && function.scope.size() == 1 &&
        module.variables[function.scope[0]].isInterval())
      isOnInterval[function.body] = true;

  forEachTable(module, context, [&](ir::Table &table, size_t index) {
    const bool hasMajority = 2 * static_cast<double>(table.rowCount()) < ir::spaceOf(table.sizes());
    if (!hasMajority && !isOnInterval[index])
      table.setDefault(ir::mostFrequentCost(table.allCosts()));
  });
}

} // namespace cpc::passes
