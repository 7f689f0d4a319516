// What the expansions of the named conditions are written with.
#pragma once

#include "cpc/Analysis/Expansion.h"

#include <set>

namespace cpc::analysis {

using Nodes = std::vector<ir::NodeId>;

/// Gets the way to build one part. Nothing else needs the nodes that this adds, so they may be
/// truncated.
using TakePart = function_ref<void(function_ref<ir::NodeId()> build)>;

/// The arguments of one call, and short ways to make nodes.
class Writer {
public:
  /// `take` is needed only for parts.
  Writer(Simplifier &dag, ArrayRef<const ir::Domain *> params, ir::NodeId id,
         TakePart take = nullptr)
      : dag(dag), id(id), node(dag[id]), call(*node.call), require(take), params(params) {}

  /// An argument as nodes, even if it is an array.
  Nodes list(size_t argument);
  ir::NodeId number(size_t argument) const { return call.nodesOf(argument).front(); }
  ArrayRef<double> keys(size_t argument) const { return call.constantsOf(argument); }

  ir::NodeId constant(double value) { return dag.constant(value); }
  ir::NodeId make(ir::Op op, ir::NodeId a, ir::NodeId b = 0, ir::NodeId c = 0) {
    return dag.make(op, a, b, c);
  }
  ir::NodeId is(ir::NodeId value, double key) { return make(ir::Op::Eq, value, constant(key)); }
  ir::NodeId isNot(ir::NodeId value, double key) { return make(ir::Op::Ne, value, constant(key)); }
  /// `op` is Add, And or Or, over `item(0)` to `item(count - 1)`. An item may be noNode, for none.
  ir::NodeId fold(ir::Op op, size_t count, function_ref<ir::NodeId(size_t)> item);
  ir::NodeId fold(ir::Op op, ArrayRef<ir::NodeId> items) {
    return fold(op, items.size(), [&](size_t place) { return items[place]; });
  }

  /// Whether `value` is one of `members`, which are distinct integers.
  ir::NodeId isIn(ir::NodeId value, ArrayRef<double> members);
  /// The option whose key is `value`, or else `otherwise`.
  ir::NodeId choose(ir::NodeId value, ArrayRef<double> choices, ArrayRef<ir::NodeId> options,
                    ir::NodeId otherwise);

  bool isSure(ir::NodeId condition) const { return !dag.range(condition).mayBeFalse(); }
  bool isSurelyAtMost(ir::NodeId a, ir::NodeId b) const {
    return !dag.range(a).mayBeNaN && !dag.range(b).mayBeNaN && dag.range(a).hi <= dag.range(b).lo;
  }

  Simplifier &dag;
  const ir::NodeId id;
  /// A copy, which stays where it is while the DAG grows.
  const ir::Node node;
  const ir::Call &call;
  const TakePart require;
  const ArrayRef<const ir::Domain *> params;
};

/// All that the items may be, if those are integers, and no more than `limit`.
std::optional<std::set<double>> valuesOf(const Simplifier &dag, ArrayRef<const ir::Domain *> params,
                                         ArrayRef<ir::NodeId> items, size_t limit);

// Each requires the parts of its condition.

// In Matchings.cpp.
void allDifferBut(Writer &writer, ArrayRef<ir::NodeId> items, ir::NodeId spared);
/// The values, if it counts the takers of each. That proves much sooner than pairs do where there
/// are far more items than values.
std::optional<std::set<double>> valuesToCount(const Simplifier &dag,
                                              ArrayRef<const ir::Domain *> params,
                                              ArrayRef<ir::NodeId> items);
void expandInverse(Writer &writer);

// In Rounds.cpp.
void expandRound(Writer &writer);
/// A round in plain operators alone.
ir::NodeId makeWalk(Writer &writer);

// In Tasks.cpp.
/// The first `axes` arguments are starts, and the next as many are lengths.
void expandNoOverlap(Writer &writer, size_t axes);
void expandCumulative(Writer &writer);

// In Words.cpp.
void expandTable(Writer &writer);
void expandRegular(Writer &writer);
void expandIncreasing(Writer &writer);
void expandLexLe(Writer &writer);

} // namespace cpc::analysis
