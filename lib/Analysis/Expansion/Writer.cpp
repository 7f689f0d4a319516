#include "Expansion/Writer.h"

namespace cpc::analysis {

using ir::NodeId;
using ir::Op;

Nodes Writer::list(size_t argument) {
  Nodes nodes = call.nodesOf(argument);
  for (const double value : call.constantsOf(argument))
    nodes.push_back(constant(value));
  return nodes;
}

NodeId Writer::fold(Op op, size_t count, function_ref<NodeId(size_t)> item) {
  NodeId result = ir::noNode;
  for (const size_t place : llvm::seq(count))
    if (const NodeId own = item(place); own != ir::noNode)
      result = result == ir::noNode ? own : make(op, result, own);
  return result == ir::noNode ? constant(op == Op::And ? 1 : 0) : result;
}

NodeId Writer::isIn(NodeId value, ArrayRef<double> members) {
  if (!dag.range(value).integral)
    return fold(Op::Or, members.size(), [&](size_t place) { return is(value, members[place]); });
  std::vector<double> sorted = members;
  llvm::sort(sorted);
  Nodes tests;
  for (size_t first = 0, last = 0; first < sorted.size(); first = ++last) {
    while (last + 1 < sorted.size() && sorted[last + 1] == sorted[last] + 1)
      ++last;
    const NodeId from =
        first == last ? is(value, sorted[first]) : make(Op::Le, constant(sorted[first]), value);
    tests.push_back(
        first == last ? from : make(Op::And, from, make(Op::Le, value, constant(sorted[last]))));
  }
  return fold(Op::Or, tests);
}

NodeId Writer::choose(NodeId value, ArrayRef<double> choices, ArrayRef<NodeId> options,
                      NodeId otherwise) {
  for (size_t place = choices.size(); place-- > 0;)
    otherwise = make(Op::Select, is(value, choices[place]), options[place], otherwise);
  return otherwise;
}

std::optional<std::set<double>> valuesOf(const Simplifier &dag, ArrayRef<const ir::Domain *> params,
                                         ArrayRef<NodeId> items, size_t limit) {
  std::set<double> values;
  std::set<const ir::Domain *> domains;
  std::set<std::pair<double, double>> ranges;
  for (const NodeId item : items) {
    const Range &range = dag.range(item);
    const ir::Domain *domain = dag[item].op == Op::Param ? params[dag[item].param()] : nullptr;
    const double count = domain ? domain->size() : range.hi - range.lo + 1;
    if (!range.isExactInteger() || count > static_cast<double>(limit))
      return std::nullopt;
    if (domain ? !domains.insert(domain).second : !ranges.emplace(range.lo, range.hi).second)
      continue;
    for (const uint32_t index : llvm::seq(static_cast<uint32_t>(count)))
      values.insert(domain ? static_cast<double>((*domain)[index]) : range.lo + index);
    if (values.size() > limit)
      return std::nullopt;
  }
  return values;
}

} // namespace cpc::analysis
