// Written out, a running stock is a sum for each week, on which the solver reasons alone. As
// variables, its entries make a chain, which the solver mostly solves before it searches. That
// pays where the hard lines leave each entry few values.
#include "Support/LowerDefinitions.h"
#include "cpc/Analysis/Exhaustive.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::passes {
namespace {

using analysis::Range;
using target::Solver;

/// Definitions that read each other, which all become variables, or none.
struct Chain {
  size_t links = 0;
  double cells = 0;
  Origin source;
};

double sizeOf(const Range &range) { return range.hi - range.lo + 1; }

/// Narrows the range of each defined variable by its formula. Returns the cells of each equation.
std::vector<double> narrowRanges(const ir::Module &module, MutableArrayRef<Range> ranges) {
  std::vector<double> cells;
  std::vector<Range> ofNodes;
  for (auto [definition, own] :
       llvm::zip_equal(module.definitions, ranges.drop_front(module.firstDefined()))) {
    const auto params =
        llvm::map_to_vector(definition.scope, [&](ir::VariableId id) { return ranges[id]; });
    computeRanges(definition.formula.nodes, params, ofNodes);
    if (const Range &result = ofNodes.back(); result.lo <= own.hi && own.lo <= result.hi)
      own = Range::integers(std::max(own.lo, std::ceil(result.lo)),
                            std::min(own.hi, std::floor(result.hi)));
    // A formula is tabulated on whole domains, but for those that are made here.
    double inputs = 1;
    for (const ir::VariableId id : definition.scope)
      inputs *= module.isDefined(id) ? sizeOf(ranges[id]) : module.variables[id].domain->size();
    cells.push_back(inputs > Solver::maxAddedValues ? ir::infinity : inputs * sizeOf(own));
  }
  return cells;
}

} // namespace

void chainDefinitions(ir::Module &module, Context &context) {
  if (module.definitions.empty())
    return;
  const ir::VariableId first = module.firstDefined();
  std::vector<Range> ranges = structure::Structure(module, {}).ranges;
  const std::vector<double> cells = narrowRanges(module, ranges);

  llvm::IntEqClasses classes(static_cast<unsigned>(cells.size()));
  for (const auto &[number, definition] : llvm::enumerate(module.definitions))
    for (const ir::VariableId id : definition.scope)
      if (module.isDefined(id))
        classes.join(static_cast<unsigned>(number), id - first);
  classes.compress();
  std::vector<Chain> chains(classes.getNumClasses());
  for (const auto [number, own] : llvm::enumerate(cells)) {
    Chain &chain = chains[classes[static_cast<unsigned>(number)]];
    chain = {chain.links + 1, chain.cells + own, module.variables[first + number].source};
  }
  // A value that no assignment gives must not make an error.
  for (const ir::Function &function : module.functions)
    for (const ir::VariableId id : function.scope)
      if (module.isDefined(id) &&
          analysis::mayGiveNoCost(module.formulas[function.body], module.ub))
        chains[classes[id - first]].cells = ir::infinity;

  double cellsLeft = Solver::cellsOfChains;
  for (Chain &chain : chains) {
    if (chain.links < Solver::leastLinks || chain.cells > cellsLeft) {
      chain.links = 0;
      continue;
    }
    cellsLeft -= chain.cells;
    context.diagnostics.remark(chain.source,
                               Twine(chain.links) +
                                   " entries that build on each other became a chain of variables");
  }
  std::vector<const ir::Domain *> domains;
  for (const auto &[number, range] : llvm::enumerate(ArrayRef(ranges).drop_front(first)))
    domains.push_back(chains[classes[static_cast<unsigned>(number)]].links == 0
                          ? nullptr
                          : module.domains.intern({static_cast<int64_t>(range.lo),
                                                   static_cast<uint32_t>(sizeOf(range))}));
  lowerDefinitions(module, context, domains);
}

} // namespace cpc::passes
