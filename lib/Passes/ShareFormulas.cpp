#include "Support/Bodies.h"

namespace cpc::passes {

void shareFormulas(ir::Module &module, Context &) {
  ir::FormulaSet distinct;
  std::vector<uint32_t> newBodies;
  for (ir::Formula &formula : module.formulas) {
    formula.shared = true;
    newBodies.push_back(distinct.intern(std::move(formula)));
  }
  module.formulas = distinct.take();
  redirect(module, ir::BodyKind::Formula, newBodies);
}

} // namespace cpc::passes
