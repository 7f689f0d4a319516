#include "Support/Bodies.h"
#include "cpc/Analysis/AllDiff.h"

namespace cpc::passes {

void expandAlldiff(ir::Module &module, Context &context) {
  std::vector<char> isTooLarge(module.formulas.size());
  forEachFormula(module, context, [&](ir::Formula &formula, size_t index) {
    isTooLarge[index] = !analysis::expandAllDiffs(formula, context.limits.formulaSize);
  });
  if (!llvm::is_contained(isTooLarge, true))
    return;
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Formula && isTooLarge[function.body])
      context.diagnostics.refuse(
          function.source, "with 'alldiff' expanded to pairs, this formula has more than " +
                               Twine(context.limits.formulaSize) +
                               " operations; try -O3, use a global keyword such as salldiff, or "
                               "raise --max-formula-size");
}

} // namespace cpc::passes
