// The passes that run the Decomposer.
#include "Reformulate/Decompose/Decomposer.h"
#include "Reformulate/Decompose/Precedences.h"
#include "Reformulate/Decompose/RepeatKeywords.h"
#include "Reformulate/Sketch/SizeWatch.h"

namespace cpc::passes {

static void decompose(ir::Module &module, Context &context, bool mayAddVariables,
                      function_ref<bool(const ir::Formula &)> isWanted) {
  std::vector<bool> hasOwnDomains(module.formulas.size(), true);
  std::vector<const ir::Function *> lastUser(module.formulas.size());
  for (const ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Formula)
      continue;
    lastUser[function.body] = &function;
    if (!module.hasOwnDomains(function))
      hasOwnDomains[function.body] = false;
  }
  const std::vector<uint32_t> uses = module.countUses(ir::BodyKind::Formula);
  Precedences precedences(module);

  std::vector<Reformulation> plans(module.formulas.size());
  SizeWatch watch(module, context);
  for (const uint32_t index : watch.order()) {
    const ir::Formula &formula = module.formulas[index];
    const ir::Function *user = uses[index] == 1 && hasOwnDomains[index] && !context.keepsLinesApart
                                   ? lastUser[index]
                                   : nullptr;
    const auto leastGap = [&](uint32_t earlier, uint32_t later) {
      return user ? precedences.leastGap(user->scope[earlier], user->scope[later]) : -ir::infinity;
    };
    if (formula.params.size() > 1 && isWanted(formula))
      plans[index] =
          Decomposer(formula, module, context, {mayAddVariables, hasOwnDomains[index], leastGap})
              .run();
    if (mayAddVariables && !watch.add(index, plans[index]))
      return;
  }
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
  openHardKeywords(module, context);
  decompose(module, context, true, [&](const ir::Formula &formula) {
    return formula.params.size() > 2 ||
           ir::spaceOf(ir::sizesOf(formula.params)) > context.solver.fineCells();
  });
  repeatKeywordsInTables(module);
}

void lowerAlldiff(ir::Module &module, Context &context) {
  openHardKeywords(module, context);
  decompose(module, context, true,
            [](const ir::Formula &formula) { return formula.has(ir::Condition::AllDiff); });
}

void chainSums(ir::Module &module, Context &context) {
  decompose(module, context, true, [](const ir::Formula &formula) {
    return formula.params.size() > 3 && (formula.has(ir::Op::Add) || formula.has(ir::Op::Sub));
  });
}

} // namespace cpc::passes
