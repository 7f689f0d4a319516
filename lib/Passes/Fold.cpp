#include "Support/Bodies.h"
#include "cpc/Analysis/Simplifier.h"

namespace cpc::passes {

void fold(ir::Module &module, Context &context) {
  forEachFormula(module, context, [](ir::Formula &formula, size_t) {
    analysis::Simplifier dag(formula);
    const ir::NodeId root = dag.copy(formula.nodes);
    ir::Extractor().extractMost(dag.nodes(), root, formula.nodes);
  });
}

} // namespace cpc::passes
