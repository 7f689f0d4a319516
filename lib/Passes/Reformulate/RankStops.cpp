// A circuit that must hold gets a variable for the rank of each stop in the round:
//
//   next[i] == j  implies  rank[j] == (rank[i] + 1) % n,   where the first stop has rank 0
//
// A walk from the first stop then meets n different ranks before it is back, so it meets every
// stop. The solver can use this anywhere in the round, but the steps of a walk only from its start.
// It is also told that no two stops follow each other, which is what its bounds would most like to
// pick.
#include "cpc/IR/Builder.h"
#include "cpc/Passes/Passes.h"

#include <cmath>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;

/// The stops count from `first`.
static NodeId makeRankedRound(ir::Builder &builder, double first, ArrayRef<NodeId> next,
                              ArrayRef<NodeId> ranks) {
  const auto constant = [&](size_t value) { return builder.constant(static_cast<double>(value)); };
  const auto goes = [&](size_t from, size_t to) {
    return builder.make(Op::Eq, next[from], builder.constant(first + static_cast<double>(to)));
  };
  NodeId all = constant(1);
  const auto forbid = [&](NodeId a, NodeId b) {
    all = builder.make(Op::And, all, builder.make(Op::Not, builder.make(Op::And, a, b)));
  };
  for (const size_t from : llvm::seq(next.size())) {
    const NodeId after = builder.make(Op::Add, ranks[from], constant(1));
    NodeId goesOn = constant(0);
    for (const size_t to : llvm::seq(next.size())) {
      if (to == from)
        continue;
      goesOn = builder.make(Op::Or, goesOn, goes(from, to));
      forbid(goes(from, to),
             builder.make(Op::Ne, after, to == 0 ? constant(next.size()) : ranks[to]));
      if (to < from)
        forbid(goes(from, to), goes(to, from));
    }
    all = builder.make(Op::And, all, goesOn);
  }
  return all;
}

void rankStops(ir::Module &module, Context &context) {
  // In a round of two, the stops do follow each other.
  constexpr size_t leastStops = 3;
  for (ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Formula)
      continue;
    const ir::Formula &formula = module.formulas[function.body];
    const auto condition = ir::hardConditionOf(formula);
    if (!condition || formula.nodes[*condition].op != Op::Circuit)
      continue;
    const ArrayRef<NodeId> operands = formula.nodes[*condition].inputs();
    const size_t stops = operands.size() - 1;
    // Each pair of stops has a table on three variables. A long walk takes less memory.
    if (stops < leastStops || std::pow(stops, 5) > target::Solver::maxCells)
      continue;

    const ir::Domain *domain = module.domains.intern({1, static_cast<uint32_t>(stops - 1)});
    auto params = formula.params;
    params.append(stops - 1, domain);
    while (function.scope.size() < params.size())
      function.scope.push_back(module.addVariable("rank", domain, function.source));
    ir::Formula ranked = ir::hardFormula(params, [&](ir::Builder &builder) {
      const std::vector<NodeId> newIds =
          builder.copy(formula, [&](uint32_t param) { return builder.param(param); });
      const auto next =
          llvm::map_to_vector(operands.drop_front(), [&](NodeId id) { return newIds[id]; });
      SmallVector<NodeId> ranks{builder.constant(0)};
      for (const size_t param : llvm::seq(formula.params.size(), params.size()))
        ranks.push_back(builder.param(static_cast<uint32_t>(param)));
      return makeRankedRound(builder, formula.nodes[operands.front()].value, next, ranks);
    });
    context.diagnostics.remark(function.source, "each of the " + Twine(stops) +
                                                    " stops of a circuit got a rank in the round");
    function = module.addBody(std::move(ranked), function.scope, function.source);
  }
  module.removeUnusedBodies();
}

} // namespace cpc::passes
