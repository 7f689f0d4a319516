// In which direction each node matters.
#include "Build/Steps.h"
#include "cpc/Analysis/Slope.h"

namespace cpc::search {

static Polarity mirrored(Polarity polarity) {
  return polarity == BetterLow || polarity == BetterHigh
             ? static_cast<Polarity>(MixedPolarity - polarity)
             : polarity;
}

/// 1 if the operator never falls when this operand rises, -1 if it never rises, and else 0.
static int slopeOfOperator(const Graph &graph, NodeId id, size_t place) {
  std::array<analysis::Range, 3> operands;
  for (auto [range, input] : llvm::zip(operands, graph.inputsOf(id)))
    range = {graph.nodes[input.node].lo, graph.nodes[input.node].hi};
  const analysis::Slope slope = analysis::slopeOf(graph.nodes[id].op, place, operands);
  return slope == analysis::Slope::Rising ? 1 : (slope == analysis::Slope::Falling ? -1 : 0);
}

static int slopeOf(const Graph &graph, NodeId id, size_t place) {
  const Node &node = graph.nodes[id];
  const int sign = graph.inputsOf(id)[place].weight < 0 ? -1 : 1;
  switch (node.kind) {
  case Kind::Sum:
  case Kind::Positive: return sign;
  case Kind::AtMostZero: return -sign;
  case Kind::Element: return node.array->isSorted() ? sign : 0;
  case Kind::Extreme: return 1;
  case Kind::Pick: return place == 0 ? 0 : 1;
  case Kind::Operator: return slopeOfOperator(graph, id, place);
  case Kind::Shortfall:
    return node.op == ir::Op::Eq || node.op == ir::Op::Ne
               ? 0
               : ((place == 0) == (node.constant != 0) ? 1 : -1);
  case Kind::Magnitude:
  case Kind::IsZero:
  case Kind::Constant:
  case Kind::Variable:
  case Kind::Is:
  case Kind::Tracked:
  case Kind::Lookup: break;
  }
  return 0;
}

Polarity polarityOfInput(const Graph &graph, NodeId id, size_t place, Polarity polarity) {
  const int slope = slopeOf(graph, id, place);
  return slope == 0 && polarity != Irrelevant ? MixedPolarity
                                              : (slope > 0 ? polarity : mirrored(polarity));
}

std::vector<Polarity> findPolarities(const Graph &graph, ArrayRef<NodeId> roots,
                                     function_ref<bool(NodeId, NodeId)> isCut) {
  std::vector<Polarity> polarities(graph.nodes.size(), Irrelevant);
  for (const NodeId root : roots)
    polarities[root] = BetterLow;
  for (auto id = static_cast<NodeId>(graph.nodes.size()); id-- > 0;)
    for (const auto &[place, input] :
         llvm::enumerate(polarities[id] == Irrelevant ? std::nullopt : graph.inputsOf(id)))
      if (!isCut || !isCut(id, input.node))
        polarities[input.node] = static_cast<Polarity>(
            polarities[input.node] | polarityOfInput(graph, id, place, polarities[id]));
  return polarities;
}

std::vector<NodeId> rootsOf(const Graph &graph, bool withObjective) {
  std::vector<NodeId> roots;
  for (const Constraint &constraint : graph.constraints)
    roots.push_back(constraint.node);
  if (withObjective)
    roots.push_back(graph.objective);
  return roots;
}

} // namespace cpc::search
