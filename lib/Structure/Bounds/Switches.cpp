#include "Bounds/Switches.h"

#include <llvm/ADT/BitVector.h>

#include <map>

namespace cpc::structure {
namespace {

using ir::VariableId;

/// For a variable and a bit: the ranks that the variable cannot have while the bit is 0.
using Exclusions = std::map<VariableId, std::map<VariableId, llvm::BitVector>>;

Exclusions findExclusions(const Row &costs, const ir::Module &module, const Propagator &propagator,
                          Budget &budget) {
  std::vector<bool> isSwitch(module.variables.size());
  for (const RowTerm &term : costs.terms)
    isSwitch[term.variable] = *module.variables[term.variable].domain == ir::Domain(0, 2);
  Exclusions exclusions;
  for (const auto &[number, function] : llvm::enumerate(module.functions)) {
    const ir::Scope &scope = function.scope;
    if (scope.size() != 2 || !propagator.reads(number))
      continue;
    const ir::Formula &formula = module.formulas[function.body];
    for (const size_t side : {0, 1}) {
      const ir::Domain &domain = *formula.params[side];
      if (!isSwitch[scope[1 - side]] || !budget.spend(domain.size() * formula.nodes.size()))
        continue;
      llvm::BitVector &ranks = exclusions[scope[side]][scope[1 - side]];
      ranks.resize(domain.size());
      ir::Evaluator evaluator(formula);
      std::array<uint32_t, 2> tuple{};
      for (const uint32_t rank : llvm::seq(domain.size())) {
        tuple[side] = domain.indexOfRank(rank);
        if (evaluator.cost(tuple, module.ub) == ir::forbidden)
          ranks.set(rank);
      }
    }
  }
  return exclusions;
}

} // namespace

void addSwitches(Rows &rows, const ir::Module &module, const Propagator &propagator, const Box &box,
                 Budget &budget) {
  Exclusions exclusions = findExclusions(rows.costs, module, propagator, budget);
  const auto greatestWithout = [&](VariableId bit, const RowTerm &term) {
    const auto &byBit = exclusions[term.variable];
    const auto found = byBit.find(bit);
    const auto [first, last] = box.extents[term.variable];
    if (found == byBit.end() || !budget.spend(last - first))
      return ir::infinity;
    double greatest = -ir::infinity;
    for (const uint32_t rank : llvm::seq_inclusive(first, last))
      if (!found->second[rank])
        greatest = std::max(greatest, valueAt(term, rank, module, box));
    return greatest;
  };
  for (Row &row : rows.hard) {
    if (row.terms.empty())
      continue;
    for (const VariableId bit : llvm::make_first_range(exclusions[row.terms.front().variable])) {
      // Giving up at the limit may miss a row with negative terms, and spares a look at the rest.
      double sum = 0;
      if (!llvm::all_of(row.terms, [&](const RowTerm &term) {
            return std::isfinite(sum += greatestWithout(bit, term)) && sum < row.limit;
          }))
        continue;
      row.terms.push_back({bit, sum - row.limit});
      row.limit = sum;
      row.isAsWritten = false;
      break;
    }
  }
}

} // namespace cpc::structure
