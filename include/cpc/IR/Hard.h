// How a formula says that a condition must hold: it is a choice, one of whose branches forbids.
#pragma once

#include "cpc/IR/Builder.h"

namespace cpc::ir {

struct Requirement {
  NodeId condition;
  /// The truth value that the condition must have.
  bool wanted;
  /// What the choice costs if it has that.
  NodeId rest;
};

/// If node `id`, as a cost, is such a choice. What `forbids` depends on what the caller knows, such
/// as a UB or a range. This is the one place that knows the shape.
std::optional<Requirement> requirementAt(ArrayRef<Node> nodes, NodeId id,
                                         function_ref<bool(NodeId)> forbids);

/// If `formula` costs 0 where a condition holds, and forbids elsewhere: that condition.
std::optional<NodeId> hardConditionOf(const Formula &formula);

/// With any builder: the cost that forbids where `condition` fails.
template <class AnyBuilder> NodeId makeHard(AnyBuilder &builder, NodeId condition) {
  const NodeId zero = builder.constant(0);
  return builder.make(Op::Select, condition, zero, builder.constant(forbidden));
}

/// The formula that forbids every tuple where `condition`, built on `params`, is false.
Formula hardFormula(ArrayRef<const Domain *> params, function_ref<NodeId(Builder &)> condition);

/// The formula that forbids every tuple with two equal values.
Formula hardAllDiff(ArrayRef<const Domain *> params);

} // namespace cpc::ir
