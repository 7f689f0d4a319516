// Adds nodes to a graph: each distinct one once, and none whose value its inputs' bounds settle.
#pragma once

#include "cpc/Analysis/Range.h"
#include "cpc/Search/Graph.h"

namespace cpc::search {

/// A weighted sum of integer nodes that is not yet a node itself.
struct Affine {
  double constant = 0;
  SmallVector<Input, 4> terms = {};
  /// The greatest magnitudes of all that has been added to it, which bound each partial sum.
  double mass = 0;
};

/// A sum is multiplied out only up to this mass.
constexpr double maxMass = structure::maxGrowthOfSum;

class GraphBuilder {
public:
  /// `poll` is as for buildGraph.
  GraphBuilder(Graph &graph, function_ref<void()> poll) : graph(graph), poll(poll) {}

  /// For each small step of any work on the graph.
  void tick() {
    constexpr uint32_t stepsPerPoll = 4096;
    if (++steps % stepsPerPoll == 0)
      poll();
  }

  const Node &operator[](NodeId id) const { return graph.nodes[id]; }

  NodeId constant(double value);
  NodeId variable(const ir::Domain *domain, double lo, double hi);

  /// Adds `weight * node`. A short sum is opened, which spares a step.
  void add(Affine &sum, NodeId node, double weight) const;
  Affine affine(ArrayRef<Input> terms, double constant = 0) const;

  /// For a kind that is a function of a sum.
  NodeId apply(Kind kind, Affine sum);
  NodeId element(Affine index, const ir::Array &array, const analysis::Range &range);
  /// 1 - `truth`.
  NodeId negation(NodeId truth) { return apply(Kind::Sum, affine({{truth, -1}}, 1)); }
  /// 1 unless the node is 0.
  NodeId truth(NodeId id);

  NodeId greatest(ArrayRef<NodeId> items) { return extreme(items, 1); }
  NodeId least(ArrayRef<NodeId> items) { return extreme(items, -1); }
  /// `inputs` stand for those of `call`. Without a `greatestDistance`, it is not incremental.
  NodeId tracked(llvm::IntrusiveRefCntPtr<const ir::Call> call, ArrayRef<NodeId> inputs,
                 std::optional<double> greatestDistance);
  /// The distance of an alldiff, or with a `spared` node, an alldiff_except.
  NodeId clashes(ArrayRef<NodeId> members, NodeId spared = noNode);
  /// `inputs` are as Kind::Pick has them, but in any order of their keys.
  NodeId pick(ArrayRef<Input> inputs, const analysis::Range &range);
  NodeId operation(ir::Op op, ArrayRef<NodeId> operands, const analysis::Range &range);
  NodeId shortfall(ir::Op op, NodeId a, NodeId b, bool wanted);
  NodeId lookup(Lookup lookup, ArrayRef<NodeId> scope, double lo, double hi);

  /// `distance` must be 0.
  void require(NodeId distance, Origin source);

  Graph &graph;
  const function_ref<void()> poll;

private:
  NodeId extreme(ArrayRef<NodeId> items, double sign);
  NodeId intern(Node node, ArrayRef<Input> inputs);
  uint64_t hashOf(const Node &node, ArrayRef<Input> inputs) const;
  std::pair<double, double> boundsOf(const Affine &sum) const;
  void shorten(Affine &sum);

  /// Open addressing.
  std::vector<NodeId> slots = std::vector<NodeId>(64, noNode);
  std::vector<bool> isRequired;
  uint32_t steps = 0;
};

/// Of the constant and the terms of a node that is a function of a sum.
double massOf(const Graph &graph, NodeId id);

} // namespace cpc::search
