// Making formulas: hash-consing, and cutting a formula out of a larger DAG.
#pragma once

#include "cpc/IR/Formula.h"

namespace cpc::ir {

/// Makes each distinct node once, so equal expressions have equal ids. It simplifies nothing.
class Builder {
public:
  Builder() { clear(); }

  [[gnu::always_inline]] NodeId add(const Node &node) {
    size_t slot = node.hash() >> shift;
    for (; slots[slot] != noNode; slot = (slot + 1) & (slots.size() - 1))
      if (list[slots[slot]] == node)
        return slots[slot];
    const auto id = static_cast<NodeId>(list.size());
    slots[slot] = id;
    // Field by field: a wide copy of what has just been written narrowly stalls the processor.
    Node &added = list.emplace_back();
    added.op = node.op;
    added.operands[0] = node.operands[0];
    added.operands[1] = node.operands[1];
    added.operands[2] = node.operands[2];
    added.value = node.value;
    added.array = node.array;
    added.call = node.call;
    if (2 * list.size() > slots.size())
      rehash(4 * slots.size());
    return id;
  }

  NodeId constant(double value) { return add({Op::Constant, {}, value}); }
  NodeId param(uint32_t number) { return add({Op::Param, {}, static_cast<double>(number)}); }
  NodeId make(Op op, NodeId a, NodeId b = 0, NodeId c = 0) { return add({op, {a, b, c}, 0}); }

  /// Adds the nodes of `formula`, with `replace(number)` for each parameter. Returns their new ids.
  std::vector<NodeId> copy(const Formula &formula, function_ref<NodeId(uint32_t)> replace);

  ArrayRef<Node> nodes() const { return list; }
  const Node &operator[](NodeId id) const { return list[id]; }

  void reserve(size_t count) {
    list.reserve(count);
    if (2 * count > slots.size())
      rehash(std::bit_ceil(4 * count));
  }

  /// Forgets all but the first `count` nodes.
  void truncate(size_t count);

  /// Forgets the nodes, and keeps room for as many.
  void clear() {
    const size_t slotCount = std::bit_ceil(std::max<size_t>(64, 4 * list.size()));
    list.clear();
    rehash(slotCount);
  }

private:
  void rehash(size_t slotCount);

  std::vector<Node> list;
  std::vector<NodeId> slots;
  unsigned shift = 0;
};

/// With any builder. It stays one node if it has three items or more.
template <class AnyBuilder> NodeId makeAllDiff(AnyBuilder &builder, ArrayRef<NodeId> items) {
  if (items.size() < 3)
    return items.size() < 2 ? builder.constant(1) : builder.make(Op::Ne, items[0], items[1]);
  Call call(Condition::AllDiff);
  call.add(items);
  return builder.add(Node::of(std::move(call)));
}

/// With any builder. The arguments must suit the condition.
template <class AnyBuilder> NodeId makeCall(AnyBuilder &builder, Call call) {
  CPC_ASSERT(call.whatIsWrong().empty(), "the arguments have been checked");
  if (call.inputs.empty())
    return builder.constant(call.holds({}) ? 1 : 0);
  return call.condition == Condition::AllDiff ? makeAllDiff(builder, call.inputs)
                                              : builder.add(Node::of(std::move(call)));
}

/// Whether all of `items` differ, as a conjunction over all pairs.
template <class AnyBuilder> NodeId makePairsDiffer(AnyBuilder &builder, ArrayRef<NodeId> items) {
  NodeId all = noNode;
  for (size_t later = 1; later < items.size(); ++later) {
    for (const NodeId earlier : items.take_front(later)) {
      const NodeId differ = builder.make(Op::Ne, earlier, items[later]);
      all = all == noNode ? differ : builder.make(Op::And, all, differ);
    }
  }
  return all == noNode ? builder.constant(1) : all;
}

/// Copies out the nodes that a root needs, in time proportional to their number. Their order
/// depends only on the expression, so equal expressions give equal lists.
class Extractor {
public:
  /// Parameters keep their numbers.
  void extract(ArrayRef<Node> nodes, NodeId root, std::vector<Node> &result);

  /// The same, in time proportional to all of `nodes`, and faster if they are in that order
  /// already.
  void extractMost(ArrayRef<Node> nodes, NodeId root, std::vector<Node> &result);

  /// The formula for `root` over just the parameters it reads, whose old numbers go to `used` in
  /// increasing order.
  Formula extract(ArrayRef<Node> nodes, NodeId root, ArrayRef<const Domain *> params,
                  SmallVectorImpl<uint32_t> &used);

private:
  std::vector<NodeId> newIds;
  /// The path from the root, with how many inputs of each node have been copied.
  std::vector<std::pair<NodeId, uint32_t>> pending;
  std::vector<NodeId> copied;
};

/// Gives `formula` the result that `build` makes of its nodes, which keep their ids in the builder.
void replaceRoot(Formula &formula, function_ref<NodeId(Builder &)> build);

} // namespace cpc::ir
