// The passes that run the Decomposer.
#include "Reformulate/Support/Decomposer.h"
#include "cpc/Analysis/Linear.h"

namespace cpc::passes {

static void decompose(ir::Module &module, Context &context, bool mayAddVariables,
                      function_ref<bool(const ir::Formula &)> isWanted) {
  // A reuse by position applies a formula to variables with other values.
  std::vector<bool> hasOwnDomains(module.formulas.size(), true);
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Formula &&
        !std::ranges::equal(module.formulas[function.body].params, function.scope, {}, {},
                            [&](ir::VariableId id) { return module.variables[id].domain; }))
      hasOwnDomains[function.body] = false;

  std::vector<Reformulation> plans(module.formulas.size());
  for (const auto &[index, formula] : llvm::enumerate(module.formulas))
    if (formula.params.size() > 1 && isWanted(formula))
      plans[index] =
          Decomposer(formula, module, context, {mayAddVariables, hasOwnDomains[index]}).run();
  keepOutputSmall(module, context, plans);
  // What splitting leaves whole, cutting looks at again, and explains.
  for (Reformulation &plan : plans)
    if (!mayAddVariables && plan.parts.empty())
      plan.remark.clear();
  applyPlans(module, context, plans);
}

void splitFormulas(ir::Module &module, Context &context) {
  decompose(module, context, false, [](const ir::Formula &) { return true; });
}

void cutFormulas(ir::Module &module, Context &context) {
  decompose(module, context, true, [&](const ir::Formula &formula) {
    return formula.params.size() > 2 ||
           ir::spaceOf(ir::sizesOf(formula.params)) > context.solver.fineCells();
  });
}

void lowerAlldiff(ir::Module &module, Context &context) {
  decompose(module, context, true,
            [](const ir::Formula &formula) { return formula.has(ir::Op::AllDiff); });
}

void chainSums(ir::Module &module, Context &context) {
  decompose(module, context, true, [](const ir::Formula &formula) {
    return formula.params.size() > 3 && (formula.has(ir::Op::Add) || formula.has(ir::Op::Sub));
  });
}

} // namespace cpc::passes
