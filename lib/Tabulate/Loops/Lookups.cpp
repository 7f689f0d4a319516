#include "Loops/Lookups.h"

#include "Plan/CostModel.h"

namespace cpc::tabulate {
namespace {

using cost::callsPerLane;
using ir::NodeId;
using ir::noNode;
using ir::Op;

constexpr double maxEntries = 1 << 16;
constexpr size_t maxTotalWork = 2'000'000;

/// What a node is a function of.
struct Origin {
  /// One integer node with few values; noNode if there is none.
  NodeId base = noNode;
  /// There is a call on the way from it.
  bool hasCall = false;
};

double valueCount(const analysis::Range &range) { return range.hi - range.lo + 1; }

std::vector<Origin> originsOf(const analysis::Simplifier &dag, NodeId root) {
  std::vector<Origin> origins(root + 1);
  const auto seenFromUser = [&](NodeId id) {
    const bool isSmallInteger = dag.isInteger(id) && valueCount(dag.range(id)) <= maxEntries;
    return isSmallInteger && !origins[id].hasCall ? Origin{id, false} : origins[id];
  };
  for (NodeId id = 0; id <= root; ++id) {
    std::optional<Origin> common;
    for (const NodeId input : dag[id].inputs()) {
      if (dag[input].isConstant())
        continue;
      const Origin own = seenFromUser(input);
      common = common && common->base != own.base
                   ? Origin()
                   : Origin{own.base, own.hasCall || (common && common->hasCall)};
    }
    if (common && common->base != noNode)
      origins[id] = {common->base, common->hasCall || callsPerLane(dag[id].op, dag.type(id))};
  }
  return origins;
}

/// Node `id` as a formula of its base, which takes every integer of its range.
std::vector<double> tabulate(const analysis::Simplifier &dag, NodeId id, NodeId base,
                             size_t &work) {
  std::vector<ir::Node> nodes(dag.nodes().take_front(id + 1).vec());
  nodes[base] = {Op::Param, {}, 0};
  const ir::Domain domain(static_cast<int64_t>(dag.range(base).lo),
                          static_cast<uint32_t>(valueCount(dag.range(base))));
  ir::Formula formula{{&domain}, {}};
  ir::Extractor().extract(nodes, id, formula.nodes);
  work += nodes.size() + (formula.nodes.size() * domain.size());
  std::vector<double> values;
  ir::Evaluator evaluate(formula);
  for (uint32_t index = 0; index < domain.size() && work <= maxTotalWork; ++index)
    values.push_back(evaluate(index));
  return values;
}

/// The part of its array that an Element can reach, with an index that stays inside it.
Lookup lookupOfElement(analysis::Simplifier &dag, NodeId id) {
  NodeId index = dag[id].operands[0];
  const ir::Array &array = *dag[id].array;
  const analysis::Range range = dag.range(index);
  const size_t first = range.mayBeNaN ? 0 : array.positionAt(range.lo);
  const size_t last = array.positionAt(range.hi);
  // `max(NaN, c)` is c only with the constant second, so no NaN gets through.
  index = dag.make(Op::Max, index, dag.constant(static_cast<double>(first)));
  index = dag.make(Op::Min, index, dag.constant(static_cast<double>(last)));
  index = dag.make(Op::Sub, dag.make(Op::Int, index), dag.constant(static_cast<double>(first)));
  return {index, array.values().slice(first, last - first + 1)};
}

} // namespace

void addElements(analysis::Simplifier &dag, Lookups &lookups) {
  for (const NodeId id : llvm::seq(static_cast<NodeId>(dag.nodes().size())))
    if (dag[id].op == Op::Element && !lookups.contains(id))
      lookups[id] = lookupOfElement(dag, id);
}

Lookups findLookups(LoopFormula &loops, ArrayRef<Axis> axes) {
  analysis::Simplifier &dag = loops.dag;
  const NodeId root = loops.cost;
  Lookups lookups;
  if (llvm::none_of(dag.nodes().take_front(root + 1),
                    [](const ir::Node &node) { return callsPerLane(node.op, ir::Type::Real); }))
    return lookups;
  std::vector<double> spaces{1};
  for (const Axis &axis : axes)
    spaces.push_back(spaces.back() * axis.size());

  const std::vector<Origin> origins = originsOf(dag, root);
  size_t work = 0;
  ir::walkDown(root, [&](NodeId id, auto need) {
    if (work > maxTotalWork)
      return;
    const auto [base, hasCall] = origins[id];
    // Only the call itself, or the reals that follow it: what uses an integer is quick anyway.
    const bool isReal = dag.type(id) == ir::Type::Real || callsPerLane(dag[id].op, dag.type(id));
    const Reach reach = loops.reach(id);
    // A function of one axis is hoisted out of the loops.
    if (hasCall && isReal && reach.first + 1 < reach.end &&
        spaces[reach.end] >= cost::lookupReuse * valueCount(dag.range(base))) {
      std::vector<double> values = tabulate(dag, id, base, work);
      const ArrayRef<double> view = values;
      if (work <= maxTotalWork)
        lookups[id] = {dag.make(Op::Sub, base, dag.constant(dag.range(base).lo)), view,
                       std::move(values)};
      need(base);
    } else {
      llvm::for_each(dag[id].inputs(), need);
    }
  });
  return lookups;
}

} // namespace cpc::tabulate
