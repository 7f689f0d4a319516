// Which variables may be times. One with few values is easily searched as it is.
#include "Build/Steps.h"

namespace cpc::search {

static const ir::Domain *domainOfTime(const Graph &graph, NodeId id) {
  constexpr uint32_t leastValues = 8;
  const Variable *variable = graph.variableAt(id);
  return variable && variable->isFree && variable->domain->isRange() &&
                 variable->domain->size() >= leastValues
             ? variable->domain
             : nullptr;
}

std::optional<ShiftedTime> asShiftedTime(const Graph &graph, NodeId id) {
  const Node &node = graph.nodes[id];
  const bool isShifted =
      node.kind == Kind::Sum && node.inputCount == 1 && graph.inputsOf(id).front().weight == 1;
  const NodeId variable = isShifted ? graph.inputsOf(id).front().node : id;
  if (!domainOfTime(graph, variable))
    return std::nullopt;
  return ShiftedTime{variable, isShifted ? node.constant : 0};
}

NodeId widestTimeIn(const Graph &graph, NodeId id, double weight) {
  NodeId widest = noNode;
  uint32_t values = 0;
  for (const Input &term : graph.inputsOf(id))
    if (const ir::Domain *domain = domainOfTime(graph, term.node);
        term.weight == weight && domain && domain->size() > values)
      std::tie(widest, values) = std::pair(term.node, domain->size());
  return widest;
}

} // namespace cpc::search
