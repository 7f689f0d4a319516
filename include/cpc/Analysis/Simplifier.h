// A builder that knows the range of each node, and makes the simplest node with the same value.
// No rule changes a bit of any result.
#pragma once

#include "cpc/Analysis/Range.h"
#include "cpc/IR/Builder.h"

namespace cpc::analysis {

class Simplifier {
public:
  /// `zeroSignMatters` is that of the formula being rebuilt.
  Simplifier(std::vector<Range> params, bool zeroSignMatters)
      : params(std::move(params)), signMatters(zeroSignMatters) {}

  /// For rebuilding `formula` with its parameters as they are.
  explicit Simplifier(const ir::Formula &formula)
      : Simplifier(paramRanges(formula), analysis::zeroSignMatters(formula)) {}

  ir::NodeId constant(double value);
  ir::NodeId param(uint32_t number);
  ir::NodeId addParam(const Range &range) {
    params.push_back(range);
    return param(static_cast<uint32_t>(params.size() - 1));
  }
  ir::NodeId make(ir::Op op, ir::NodeId a, ir::NodeId b = 0, ir::NodeId c = 0);
  /// Any node whose inputs are nodes here.
  ir::NodeId add(const ir::Node &node);

  /// `node` of another DAG, whose earlier nodes have become `newIds` here.
  ir::NodeId copy(const ir::Node &node, ArrayRef<ir::NodeId> newIds);
  /// All of another DAG; returns its root.
  ir::NodeId copy(ArrayRef<ir::Node> nodes);

  /// For a node that other means have proved to be an integer from `lo` to `hi`.
  void narrow(ir::NodeId id, double lo, double hi) {
    ranges[id] = {lo, hi, true, false, ranges[id].mayBeNegativeZero};
  }

  /// Forgets all but the first `count` nodes.
  void truncate(size_t count) {
    builder.truncate(count);
    ranges.resize(count);
  }

  /// 1 where `id` is true, else 0.
  ir::NodeId truth(ir::NodeId id);

  ArrayRef<ir::Node> nodes() const { return builder.nodes(); }
  const ir::Node &operator[](ir::NodeId id) const { return builder[id]; }
  const Range &range(ir::NodeId id) const { return ranges[id]; }
  bool zeroSignMatters() const { return signMatters; }
  ir::Type type(ir::NodeId id) const { return typeOf(ranges[id], signMatters); }
  bool isInteger(ir::NodeId id) const { return type(id) != ir::Type::Real; }
  bool isBool(ir::NodeId id) const { return type(id) == ir::Type::Bool; }

private:
  ir::NodeId intern(const ir::Node &node, const Range &range);
  /// For a node of a fixed arity, whose operands have the right types and order.
  ir::NodeId simplify(const ir::Node &node);
  /// Each returns noNode where no rule applies.
  ir::NodeId pushIntoSelect(const ir::Node &node);
  ir::NodeId simplifyLogic(ir::Op op, ir::NodeId a, ir::NodeId b);
  ir::NodeId simplifyComparison(ir::Op op, ir::NodeId a, ir::NodeId b);
  ir::NodeId simplifySelect(ir::NodeId condition, ir::NodeId a, ir::NodeId b);
  ir::NodeId simplifyArithmetic(ir::Op op, ir::NodeId a, ir::NodeId b, const Range &result);
  ir::NodeId integerPower(ir::NodeId base, unsigned exponent);

  ir::Builder builder;
  std::vector<Range> ranges;
  std::vector<Range> params;
  bool signMatters;
};

} // namespace cpc::analysis
