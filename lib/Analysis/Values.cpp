#include "cpc/Analysis/Values.h"

#include "cpc/Analysis/Range.h"

namespace cpc::analysis {

std::optional<std::vector<double>> allValues(const ir::Formula &formula, double maxOperations) {
  const ir::Sizes sizes = ir::sizesOf(formula.params);
  if (ir::spaceOf(sizes) * static_cast<double>(formula.nodes.size()) > maxOperations)
    return std::nullopt;
  ir::Evaluator evaluate(formula);
  ir::Tuple tuple(sizes.size());
  std::vector<double> values;
  do
    values.push_back(evaluate(tuple));
  while (ir::nextTuple(tuple, sizes));
  return values;
}

bool mayBeZero(const ir::Formula &formula) {
  if (!FormulaRanges(formula)[formula.root()].contains(0))
    return false;
  const auto values = allValues(formula);
  return !values || llvm::is_contained(*values, 0.0);
}

} // namespace cpc::analysis
