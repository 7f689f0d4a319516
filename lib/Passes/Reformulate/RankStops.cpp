// A round that must hold gets a variable for the rank of each stop, which rises along it:
//
//   next[i] == j  implies  rank[j] == (rank[i] + 1) % n,   where the first stop has rank 0
//
// A walk from the first stop then meets n different ranks before it is back, so it meets every
// stop. The solver can use this anywhere in the round, but the steps of a walk only from its start.
// It is also told that no two stops follow each other, which is what its bounds would most like to
// pick. The ranks of a subcircuit and of routes are explained below. The successors determine all.
#include "cpc/Passes/Passes.h"

namespace cpc::passes {
namespace {

using ir::Condition;
using ir::NodeId;
using ir::Op;

/// Gathers the conditions on the successors and the added variables of one round.
class Ranker {
public:
  Ranker(ir::Builder &builder, const ir::Call &call)
      : builder(builder), next(call.nodesOf(0)), stops(call.constantsOf(1)), all(constant(1)) {}

  /// `added` has the ranks of all stops but the first.
  NodeId circuit(ArrayRef<NodeId> added) {
    const auto rankOf = [&](size_t stop) { return stop == 0 ? constant(0) : added[stop - 1]; };
    forEachStop([&](size_t from) {
      forEachOther(from, [&](size_t to) {
        forbid(goes(from, to), builder.make(Op::Ne, after(rankOf(from)),
                                            to == 0 ? constant(next.size()) : rankOf(to)));
        if (to < from)
          forbid(goes(from, to), goes(to, from));
      });
      require(goesOn(from));
    });
    return all;
  }

  /// The ranks are followed by the place of the first stop that is visited, or the number of stops.
  /// Only that stop, and those left out, have rank 0, and every round must have such a rank.
  NodeId subcircuit(ArrayRef<NodeId> added) {
    const NodeId first = added.back();
    forEachStop([&](size_t stop) {
      const NodeId stays = goes(stop, stop);
      const NodeId isFirst = builder.make(Op::Eq, first, constant(stop));
      require(builder.make(Op::Or, stays, builder.make(Op::Le, first, constant(stop))));
      forbid(stays, isFirst);
      require(builder.make(Op::Eq, builder.make(Op::Eq, added[stop], constant(0)),
                           builder.make(Op::Or, stays, isFirst)));
      require(builder.make(Op::Or, stays, goesOn(stop)));
      forEachOther(stop, [&](size_t to) {
        forbid(goes(stop, to), builder.make(Op::And, builder.make(Op::Ne, added[to], constant(0)),
                                            builder.make(Op::Ne, added[to], after(added[stop]))));
      });
    });
    require(ir::makeAllDiff(builder, next));
    return all;
  }

  /// A stop's rank is how many come after it.
  NodeId routes(ArrayRef<NodeId> added) {
    forEachStop([&](size_t from) {
      const NodeId isLast = builder.make(Op::Eq, next[from], constant(0));
      forbid(isLast, builder.make(Op::Ne, added[from], constant(0)));
      require(builder.make(Op::Or, isLast, goesOn(from)));
      forEachOther(from, [&](size_t to) {
        forbid(goes(from, to), builder.make(Op::Ne, added[from], after(added[to])));
        if (to < from) {
          forbid(goes(from, to), goes(to, from));
          require(builder.make(Op::Or, isLast, builder.make(Op::Ne, next[from], next[to])));
        }
      });
    });
    return all;
  }

private:
  NodeId constant(size_t value) { return builder.constant(static_cast<double>(value)); }
  NodeId after(NodeId rank) { return builder.make(Op::Add, rank, constant(1)); }
  NodeId goes(size_t from, size_t to) {
    return builder.make(Op::Eq, next[from], builder.constant(stops[to]));
  }
  NodeId goesOn(size_t from) {
    NodeId any = constant(0);
    forEachOther(from, [&](size_t to) { any = builder.make(Op::Or, any, goes(from, to)); });
    return any;
  }

  void forEachStop(function_ref<void(size_t)> visit) const {
    llvm::for_each(llvm::seq(next.size()), visit);
  }
  void forEachOther(size_t stop, function_ref<void(size_t)> visit) const {
    for (const size_t other : llvm::seq(next.size()))
      if (other != stop)
        visit(other);
  }
  void require(NodeId condition) { all = builder.make(Op::And, all, condition); }
  void forbid(NodeId a, NodeId b) { require(builder.make(Op::Not, builder.make(Op::And, a, b))); }

  ir::Builder &builder;
  ArrayRef<NodeId> next;
  ArrayRef<double> stops;
  NodeId all;
};

/// Of the variables that are added.
std::vector<ir::Domain> domainsFor(Condition condition, uint32_t stops) {
  if (condition == Condition::Circuit)
    return {stops - 1, ir::Domain(1, stops - 1)};
  std::vector<ir::Domain> domains(stops, ir::Domain(0, stops));
  if (condition == Condition::Subcircuit)
    domains.emplace_back(0, stops + 1);
  return domains;
}

} // namespace

void rankStops(ir::Module &module, Context &context) {
  // In a round of two, the stops do follow each other.
  constexpr size_t leastStops = 3;
  for (ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Formula)
      continue;
    const ir::Formula &formula = module.formulas[function.body];
    const auto condition = ir::hardConditionOf(formula);
    const ir::Call *call = condition ? formula.nodes[*condition].call.get() : nullptr;
    if (!call || !isRound(call->condition))
      continue;
    const uint32_t stops = call->arguments.front().size;
    // Each pair of stops has a table on three variables. A long walk takes less memory.
    if (stops < leastStops || std::pow(stops, 5) > target::Solver::maxCells)
      continue;

    auto params = formula.params;
    for (const ir::Domain &domain : domainsFor(call->condition, stops)) {
      params.push_back(module.domains.intern(domain));
      function.scope.push_back(module.addVariable("rank", params.back(), function.source));
    }
    ir::Formula ranked = ir::hardFormula(params, [&](ir::Builder &builder) {
      const std::vector<NodeId> newIds =
          builder.copy(formula, [&](uint32_t param) { return builder.param(param); });
      const ir::Node round = builder[newIds[*condition]];
      SmallVector<NodeId> added;
      for (const size_t param : llvm::seq(formula.params.size(), params.size()))
        added.push_back(builder.param(static_cast<uint32_t>(param)));
      Ranker ranker(builder, *round.call);
      if (call->condition == Condition::Circuit)
        return ranker.circuit(added);
      return call->condition == Condition::Routes ? ranker.routes(added) : ranker.subcircuit(added);
    });
    const bool areRoutes = call->condition == Condition::Routes;
    context.diagnostics.remark(function.source,
                               "each of the " + Twine(stops) + " stops of " +
                                   (areRoutes ? "some " : "a ") + infoOf(call->condition).name +
                                   " got a rank in " + (areRoutes ? "its route" : "the round"));
    function = module.addBody(std::move(ranked), function.scope, function.source);
  }
  module.removeUnusedBodies();
}

} // namespace cpc::passes
