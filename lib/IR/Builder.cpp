#include "cpc/IR/Builder.h"

namespace cpc::ir {

void Builder::rehash(size_t slotCount) {
  slots.assign(slotCount, noNode);
  shift = 64 - std::countr_zero(slotCount);
  for (NodeId id = 0; id < list.size(); ++id) {
    size_t slot = list[id].hash() >> shift;
    while (slots[slot] != noNode)
      slot = (slot + 1) & (slotCount - 1);
    slots[slot] = id;
  }
}

/// A node's slot was free when all earlier ones got theirs, so freeing the last hides no other.
void Builder::truncate(size_t count) {
  for (; list.size() > count; list.pop_back()) {
    size_t slot = list.back().hash() >> shift;
    while (slots[slot] != list.size() - 1)
      slot = (slot + 1) & (slots.size() - 1);
    slots[slot] = noNode;
  }
}

std::vector<NodeId> Builder::copy(const Formula &formula, function_ref<NodeId(uint32_t)> replace) {
  std::vector<NodeId> newIds;
  newIds.reserve(formula.nodes.size());
  for (const Node &node : formula.nodes)
    newIds.push_back(node.op == Op::Param
                         ? replace(node.param())
                         : add(node.withInputs([&](NodeId input) { return newIds[input]; })));
  return newIds;
}

void Extractor::extract(ArrayRef<Node> nodes, NodeId root, std::vector<Node> &result) {
  if (newIds.size() < nodes.size())
    newIds.resize(nodes.size(), noNode);
  result.clear();
  // An explicit stack, because a flat sum is as deep as it is long.
  pending.emplace_back(root, 0);
  while (!pending.empty()) {
    auto &[id, done] = pending.back();
    const ArrayRef<NodeId> inputs = nodes[id].inputs();
    while (done < inputs.size() && newIds[inputs[done]] != noNode)
      ++done;
    if (done < inputs.size()) {
      pending.emplace_back(inputs[done], 0);
      continue;
    }
    newIds[id] = static_cast<NodeId>(result.size());
    copied.push_back(id);
    result.push_back(nodes[id].withInputs([&](NodeId input) { return newIds[input]; }));
    pending.pop_back();
  }
  for (const NodeId id : copied)
    newIds[id] = noNode;
  copied.clear();
}

void Extractor::extractMost(ArrayRef<Node> nodes, NodeId root, std::vector<Node> &result) {
  // In extracted order, a node comes right after the nodes that it is the first to need. `starts`
  // has where each such stretch begins, and the root's must be the whole list.
  std::vector<NodeId> starts(root + 1);
  bool isInOrder = true;
  for (NodeId id = 0; id <= root; ++id) {
    NodeId start = id;
    for (const NodeId input : llvm::reverse(nodes[id].inputs())) {
      isInOrder &= input < start;
      start = input + 1 == start ? starts[input] : start;
    }
    starts[id] = start;
  }
  if (isInOrder && starts[root] == 0)
    result.assign(nodes.begin(), nodes.begin() + root + 1);
  else
    extract(nodes, root, result);
}

Formula Extractor::extract(ArrayRef<Node> nodes, NodeId root, ArrayRef<const Domain *> params,
                           SmallVectorImpl<uint32_t> &used) {
  Formula formula;
  extract(nodes, root, formula.nodes);
  used.clear();
  for (const Node &node : formula.nodes)
    if (node.op == Op::Param)
      used.push_back(node.param());
  llvm::sort(used);
  used.erase(llvm::unique(used), used.end());
  for (Node &node : formula.nodes)
    if (node.op == Op::Param)
      node.value = static_cast<double>(llvm::lower_bound(used, node.param()) - used.begin());
  for (const uint32_t param : used)
    formula.params.push_back(params[param]);
  return formula;
}

void replaceRoot(Formula &formula, function_ref<NodeId(Builder &)> build) {
  Builder builder;
  for (const Node &node : formula.nodes)
    builder.add(node);
  CPC_ASSERT(builder.nodes().size() == formula.nodes.size(), "no node of a formula is repeated");
  const NodeId root = build(builder);
  Extractor().extract(builder.nodes(), root, formula.nodes);
}

} // namespace cpc::ir
