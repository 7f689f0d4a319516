#include "Support/Bodies.h"
#include "cpc/Analysis/Variadic.h"

namespace cpc::passes {

static void expand(ir::Module &module, Context &context, ir::Op op, StringRef how,
                   StringRef advice) {
  if (llvm::none_of(module.formulas, [&](const ir::Formula &formula) { return formula.has(op); }))
    return;
  std::vector<char> isTooLarge(module.formulas.size());
  forEachFormula(module, context, [&](ir::Formula &formula, size_t index) {
    isTooLarge[index] = !analysis::expandVariadic(formula, context.limits.formulaSize, op);
  });
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Formula && isTooLarge[function.body])
      context.diagnostics.refuse(function.source, "with '" + infoOf(op).name + "' expanded to " +
                                                      how + ", this formula has more than " +
                                                      Twine(context.limits.formulaSize) +
                                                      " operations; " + advice);
}

void expandCircuit(ir::Module &module, Context &context) {
  expand(module, context, ir::Op::Circuit, "its steps", "raise --max-formula-size");
}

void expandAlldiff(ir::Module &module, Context &context) {
  expand(module, context, ir::Op::AllDiff, "pairs",
         "try -O3, use a global keyword such as salldiff, or raise --max-formula-size");
}

} // namespace cpc::passes
