// Pairs that make up an alldiff become one. The later passes then see that its values run out, or
// what its cheapest matching costs, as they do where the model names it. Other longhand stays: its
// expansion would be the same pairs again.
#include "cpc/Passes/Passes.h"
#include "cpc/Support/Text.h"
#include "cpc/Target/Intervals.h"

namespace cpc::passes {

void nameLonghand(ir::Module &module, Context &context) {
  // Wide ranges may become intervals, which take only pairs.
  const auto isNarrow = [](const ir::Domain *domain) {
    return domain->size() < target::wideDomain;
  };
  const auto mayDiffer = [&](const ir::Formula &formula) {
    return formula.params.size() == 2 && llvm::all_of(formula.params, isNarrow) &&
           (formula.has(ir::Op::Ne) || formula.has(ir::Op::Eq));
  };
  if (llvm::none_of(module.formulas, mayDiffer))
    return;
  structure::Structure view(module, {.expanded = context.expandedResources});
  std::vector<bool> isReplaced(module.functions.size());
  std::vector<ir::Function> named;
  for (structure::Longhand &found : view.longhand) {
    if (!found.formula.has(ir::Condition::AllDiff) || !llvm::all_of(found.formula.params, isNarrow))
      continue;
    for (const uint32_t function : found.functions)
      isReplaced[function] = true;
    context.diagnostics.remark(found.source, "the pairs on " +
                                                 plural(found.scope.size(), "variable") +
                                                 " became an alldiff");
    named.push_back(module.addBody(std::move(found.formula), found.scope, found.source));
  }

  std::vector<ir::Function> kept;
  for (auto [number, function] : llvm::enumerate(module.functions))
    if (!isReplaced[number])
      kept.push_back(std::move(function));
  llvm::append_range(kept, named);
  module.functions = std::move(kept);
  module.removeUnusedBodies();
}

} // namespace cpc::passes
