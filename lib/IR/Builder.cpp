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

void Extractor::extract(ArrayRef<Node> nodes, NodeId root, std::vector<Node> &result) {
  if (newIds.size() < nodes.size())
    newIds.resize(nodes.size(), noNode);
  result.clear();
  // An explicit stack, because a flat sum is as deep as it is long.
  pending.push_back(root);
  while (!pending.empty()) {
    const NodeId id = pending.back();
    const ArrayRef<NodeId> inputs = nodes[id].inputs();
    const auto *missing = llvm::find_if(inputs, [&](NodeId in) { return newIds[in] == noNode; });
    if (missing != inputs.end()) {
      pending.push_back(*missing);
      continue;
    }
    pending.pop_back();
    newIds[id] = static_cast<NodeId>(result.size());
    copied.push_back(id);
    Node &copy = result.emplace_back(nodes[id]);
    for (size_t i = 0; i < inputs.size(); ++i)
      copy.operands[i] = newIds[inputs[i]];
  }
  for (const NodeId id : copied)
    newIds[id] = noNode;
  copied.clear();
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

} // namespace cpc::ir
