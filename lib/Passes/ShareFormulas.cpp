#include "Support/Bodies.h"

namespace cpc::passes {

void shareFormulas(ir::Module &module, Context &context) {
  std::vector<uint64_t> hashes(module.formulas.size());
  forEachFormula(module, context, [&](ir::Formula &formula, size_t index) {
    formula.shared = true;
    hashes[index] = formula.hash();
  });
  ir::FormulaSet distinct;
  std::vector<uint32_t> newBodies;
  for (auto [formula, hash] : llvm::zip_equal(module.formulas, hashes))
    newBodies.push_back(distinct.intern(std::move(formula), hash));
  module.formulas = distinct.take();
  redirect(module, ir::BodyKind::Formula, newBodies);
}

} // namespace cpc::passes
