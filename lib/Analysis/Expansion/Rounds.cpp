// The conditions on a successor for each stop.
#include "Expansion/Writer.h"

namespace cpc::analysis {
namespace {

using ir::Condition;
using ir::NodeId;
using ir::Op;

/// Stands for a walk that has left the stops. It is no key, and not the depot.
NodeId makeLost(Writer &writer) {
  const double lost = std::ranges::min(writer.keys(1)) - 1;
  return writer.constant(lost == 0 && writer.call.condition == Condition::Routes ? -1 : lost);
}

/// A walk from the first stop that comes back early is lost for good.
NodeId walkCircuit(Writer &writer, ArrayRef<NodeId> next, ArrayRef<double> stops) {
  const NodeId lost = makeLost(writer);
  NodeId at = next.front();
  for (size_t step = 1; step < next.size(); ++step)
    at = writer.choose(at, stops.drop_front(), next.drop_front(), lost);
  return writer.is(at, stops.front());
}

/// A walk from the first stop that is visited must be back after as many steps as such stops, and
/// no sooner.
NodeId walkSubcircuit(Writer &writer, ArrayRef<NodeId> next, ArrayRef<double> stops) {
  const auto isVisited = [&](size_t stop) { return writer.isNot(next[stop], stops[stop]); };
  const NodeId lost = makeLost(writer);
  const NodeId visited = writer.fold(Op::Add, next.size(), isVisited);
  NodeId start = lost;
  for (size_t stop = next.size(); stop-- > 0;)
    start = writer.make(Op::Select, isVisited(stop), writer.constant(stops[stop]), start);
  NodeId at = start;
  return writer.fold(Op::And, next.size(), [&](size_t before) {
    at = writer.choose(at, stops, next, lost);
    const auto steps = static_cast<double>(before + 1);
    const NodeId isBack = writer.make(Op::Eq, at, start);
    const NodeId isOnTime = writer.make(Op::Eq, isBack, writer.is(visited, steps));
    return writer.make(Op::Or, writer.make(Op::Lt, visited, writer.constant(steps)), isOnTime);
  });
}

/// Each round of jumps doubles how far every stop has come.
NodeId walkRoutes(Writer &writer, ArrayRef<NodeId> next, ArrayRef<double> stops) {
  const NodeId lost = makeLost(writer);
  Nodes reached = next;
  for (size_t steps = 1; steps < next.size(); steps *= 2) {
    const Nodes before = reached;
    for (NodeId &at : reached) {
      const NodeId beyond = writer.choose(at, stops, before, lost);
      at = writer.make(Op::Select, writer.is(at, 0), writer.constant(0), beyond);
    }
  }
  return writer.fold(Op::And, next.size(), [&](size_t stop) {
    const NodeId isOnlyOne = writer.fold(Op::And, stop, [&](size_t earlier) {
      return writer.make(Op::Ne, next[earlier], next[stop]);
    });
    const NodeId endsWell = writer.is(reached[stop], 0);
    return writer.make(Op::And, endsWell, writer.make(Op::Or, writer.is(next[stop], 0), isOnlyOne));
  });
}

} // namespace

/// The round alone says it all. The rest helps the solver's bounds.
void expandRound(Writer &writer) {
  const Condition condition = writer.call.condition;
  const Nodes next = writer.list(0);
  const ArrayRef<double> stops = writer.keys(1);
  if (next.size() < 2) {
    writer.require([&] { return makeWalk(writer); });
    return;
  }
  for (const size_t stop : llvm::seq(condition == Condition::Subcircuit ? 0 : next.size()))
    writer.require([&] { return writer.isNot(next[stop], stops[stop]); });
  if (condition == Condition::Routes)
    allDifferBut(writer, next, writer.constant(0));
  else
    writer.require([&] { return ir::makeAllDiff(writer.dag, next); });
  writer.require([&] { return writer.id; });
}

NodeId makeWalk(Writer &writer) {
  const Nodes next = writer.list(0);
  if (writer.call.condition == Condition::Circuit)
    return walkCircuit(writer, next, writer.keys(1));
  return (writer.call.condition == Condition::Routes ? walkRoutes : walkSubcircuit)(writer, next,
                                                                                    writer.keys(1));
}

} // namespace cpc::analysis
