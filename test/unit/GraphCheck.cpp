#include "GraphCheck.h"

#include "Harness.h"
#include "cpc/Search/Schedule.h"
#include "cpc/Solution/Assignment.h"

#include <doctest/doctest.h>

namespace cpc::test {
namespace {

using search::Graph;
using search::NodeId;
using search::State;

void checkNodes(const Graph &graph, const State &state) {
  const auto valueOf = [&](NodeId id) { return state.values[id]; };
  for (NodeId id = 0; id < graph.nodes.size(); ++id) {
    const double expected = computeNode(graph, id, valueOf);
    if (valueOf(id) != expected && !(std::isnan(expected) && std::isnan(valueOf(id))))
      FAIL("node ", id, " is ", valueOf(id), ", and not ", expected);
  }
  double penalty = 0;
  size_t broken = 0;
  for (const search::Constraint &constraint : graph.constraints) {
    penalty += valueOf(constraint.node);
    broken += valueOf(constraint.node) != 0 ? 1 : 0;
  }
  REQUIRE(state.values.penalty() == doctest::Approx(penalty));
  REQUIRE(state.values.brokenCount() == broken);
  REQUIRE(state.values.broken().size() == broken);
}

void checkTimes(const Graph &graph, const State &state) {
  for (const auto &[number, time] : llvm::enumerate(graph.timetable.times)) {
    double earliest = graph.nodes[time.node].lo;
    for (const uint32_t arc : state.schedule.arcsInto(static_cast<uint32_t>(number)))
      earliest = std::max(earliest, state.schedule.reachOf(arc));
    REQUIRE(state.values[time.node] + state.values[time.overrun] == earliest);
  }
}

/// The graph breaks something exactly where the source does, and otherwise costs the same.
void checkAgainstSource(const Graph &graph, const State &state) {
  const ir::Module &module = *graph.module;
  solution::Assignment assignment;
  for (const auto [variable, node] : llvm::zip_equal(module.variables, graph.nodeOfVariable))
    assignment.push_back(
        variable.domain->indexOf(static_cast<int64_t>(state.values[node])).value());
  Diagnostics ignored;
  const auto evaluation = solution::evaluate(module, assignment, ignored);
  const bool isAllowed = evaluation && !module.forbids(evaluation->total);
  const double cost = state.values[graph.objective];
  const bool seemsAllowed =
      state.values.brokenCount() == 0 && !module.forbids(static_cast<ir::Cost>(cost));
  // An optional arc may push a time past its end where the model does not.
  if (seemsAllowed || graph.timetable.times.empty())
    REQUIRE(seemsAllowed == isAllowed);
  if (seemsAllowed)
    REQUIRE(cost == static_cast<double>(evaluation->total));
}

void changeSomething(const Graph &graph, State &state, Random &random) {
  const ArrayRef<search::Timetable::Arc> arcs = graph.timetable.arcs;
  if (!arcs.empty() && random.below(2) == 0) {
    const auto number = static_cast<uint32_t>(random.below(arcs.size()));
    if (arcs[number].task != search::none) {
      if (state.schedule.isOn(number))
        state.schedule.swapWithNext(arcs[number].task);
    } else if (arcs[number].isOptional) {
      state.schedule.turn(number, !state.schedule.isOn(number));
    } else if (arcs[number].opposite != search::none && state.schedule.isOn(number)) {
      state.schedule.turn(number, false);
      state.schedule.turn(arcs[number].opposite, true);
    }
  } else if (!graph.variables.empty()) {
    if (const search::Variable &variable = graph.variables[random.below(graph.variables.size())];
        variable.isFree)
      state.values.set(
          variable.node,
          static_cast<double>((*variable.domain)[random.below(variable.domain->size())]));
  }
}

} // namespace

void checkGraph(const ir::Module &module, Random &random) {
  const Graph graph = search::buildGraph(module, [] {});
  State state(graph, [] {});
  state.reset([&](const search::Variable &variable) {
    const bool isFallingBound =
        graph.bound && graph.bound->node == variable.node && graph.bound->step < 0;
    return isFallingBound ? graph.nodes[variable.node].hi : graph.nodes[variable.node].lo;
  });
  for (unsigned move = 0; move < 60; ++move) {
    checkNodes(graph, state);
    checkTimes(graph, state);
    checkAgainstSource(graph, state);
    bool isPossible = true;
    for (int64_t steps = between(random, 1, 3); steps > 0 && isPossible; --steps) {
      for (int64_t changes = between(random, 1, 2); changes > 0; --changes)
        changeSomething(graph, state, random);
      isPossible = state.settle();
    }
    isPossible &&random.below(2) == 0 ? state.commit() : state.undo();
  }
}

} // namespace cpc::test
