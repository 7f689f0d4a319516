#include "Lookups.h"

namespace cpc::tabulate {
namespace {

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

} // namespace

bool callsPerLane(Op op, ir::Type type) {
  if (op == Op::Mod)
    return type == ir::Type::Real;
  return infoOf(op).rule == ir::TypeRule::Real && op != Op::Div && op != Op::Int &&
         op != Op::Sqrt && op != Op::ToCost;
}

Lookups findLookups(Expression &expression, ArrayRef<Axis> axes) {
  constexpr double leastReuse = 8;
  analysis::Simplifier &dag = expression.dag;
  const NodeId root = expression.cost;
  Lookups lookups;
  if (llvm::none_of(dag.nodes().take_front(root + 1),
                    [](const ir::Node &node) { return callsPerLane(node.op, ir::Type::Real); }))
    return lookups;
  std::vector<double> spaces{1};
  for (const Axis &axis : axes)
    spaces.push_back(spaces.back() * axis.size());

  const std::vector<Origin> origins = originsOf(dag, root);
  std::vector<bool> isNeeded(root + 1);
  isNeeded[root] = true;
  size_t work = 0;
  for (NodeId id = root + 1; id-- > 0 && work <= maxTotalWork;) {
    if (!isNeeded[id])
      continue;
    const auto [base, hasCall] = origins[id];
    // Only the call itself, or the reals that follow it: what uses an integer is quick anyway.
    const bool isReal = dag.type(id) == ir::Type::Real || callsPerLane(dag[id].op, dag.type(id));
    const Reach reach = expression.reach(id);
    // A function of one axis is hoisted out of the loops.
    if (hasCall && isReal && reach.first + 1 < reach.end &&
        spaces[reach.end] >= leastReuse * valueCount(dag.range(base))) {
      std::vector<double> values = tabulate(dag, id, base, work);
      if (work <= maxTotalWork)
        lookups[id] = {dag.make(Op::Sub, base, dag.constant(dag.range(base).lo)),
                       std::move(values)};
      isNeeded[base] = true;
      continue;
    }
    for (const NodeId input : dag[id].inputs())
      isNeeded[input] = true;
  }
  return lookups;
}

} // namespace cpc::tabulate
