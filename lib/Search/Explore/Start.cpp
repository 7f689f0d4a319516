#include "Explore/Start.h"
#include "Explore/Placer.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::search {

/// If the node is an open variable that can have `value`, it gets that.
static void offer(const Graph &graph, NodeId id, double value, std::vector<double> &chosen) {
  const Variable *variable = graph.variableAt(id);
  const auto whole = ir::asExactInteger(value);
  if (variable && whole && std::isnan(chosen[graph.nodes[id].detail]) &&
      variable->domain->indexOf(*whole))
    chosen[graph.nodes[id].detail] = value;
}

/// Gives the open variables among `members` values that no other member has, as far as they last.
static void makeDiffer(const Graph &graph, ArrayRef<Input> members, Random &random,
                       std::vector<double> &chosen) {
  constexpr uint32_t maxTries = 32;
  llvm::DenseMap<const ir::Domain *, uint32_t> firstFree;
  llvm::DenseSet<int64_t> taken;
  for (const Input &member : members) {
    const Node &node = graph.nodes[member.node];
    if (node.kind == Kind::Constant && node.isInteger)
      taken.insert(static_cast<int64_t>(node.constant));
    else if (node.kind == Kind::Variable && !std::isnan(chosen[node.detail]))
      taken.insert(static_cast<int64_t>(chosen[node.detail]));
  }
  for (const Input &member : members) {
    const Variable *variable = graph.variableAt(member.node);
    if (!variable || !std::isnan(chosen[graph.nodes[member.node].detail]))
      continue;
    const ir::Domain &domain = *variable->domain;
    auto index = static_cast<uint32_t>(random.below(domain.size()));
    for (uint32_t tries = 1; tries < maxTries && taken.contains(domain[index]); ++tries)
      index = static_cast<uint32_t>(random.below(domain.size()));
    // Else the first that is free. What is left to clash, the search mends.
    for (uint32_t &first = firstFree[&domain];
         taken.contains(domain[index]) && first < domain.size();)
      index = first++;
    taken.insert(domain[index]);
    chosen[graph.nodes[member.node].detail] = static_cast<double>(domain[index]);
  }
}

/// Joins the stops in a random order, if all are open variables. Moves along paths then keep that.
static void makeRound(const Graph &graph, NodeId round, Random &random,
                      std::vector<double> &chosen) {
  std::vector<uint32_t> order;
  for (const Input &stop : graph.inputsOf(round)) {
    if (!graph.variableAt(stop.node) || !std::isnan(chosen[graph.nodes[stop.node].detail]))
      return;
    order.push_back(static_cast<uint32_t>(order.size()));
    std::swap(order.back(), order[random.below(order.size())]);
  }
  for (const auto [place, stop] : llvm::enumerate(order)) {
    const NodeId variable = graph.inputsOf(round)[stop].node;
    offer(graph, variable, graph.callAt(round)->constantsOf(1)[order[(place + 1) % order.size()]],
          chosen);
  }
}

/// Makes the second array lead back to the first.
static void makeInverse(const Graph &graph, NodeId id, Random &random,
                        std::vector<double> &chosen) {
  const ir::Call &call = *graph.callAt(id);
  const ArrayRef<Input> there = call.runOf(0, graph.inputsOf(id));
  const ArrayRef<Input> back = call.runOf(2, graph.inputsOf(id));
  if (there.empty() || back.empty())
    return;
  makeDiffer(graph, there, random, chosen);
  const ir::Places placeOf(call.constantsOf(3));
  for (const auto [entry, key] : llvm::zip_equal(there, call.constantsOf(1)))
    if (const size_t place = graph.variableAt(entry.node)
                                 ? placeOf(chosen[graph.nodes[entry.node].detail])
                                 : back.size();
        place < back.size())
      offer(graph, back[place].node, key, chosen);
}

/// Gives the open variables of a hard condition values that satisfy it, or come near.
static void satisfy(const Graph &graph, NodeId id, Random &random, std::vector<double> &chosen) {
  using ir::Condition;
  if (graph.tracks(id, Condition::Circuit) || graph.tracks(id, Condition::Subcircuit))
    makeRound(graph, id, random, chosen);
  else if (graph.tracks(id, Condition::Inverse))
    makeInverse(graph, id, random, chosen);
  else if (graph.tracks(id, Condition::AllDiff))
    makeDiffer(graph, graph.inputsOf(id), random, chosen);
  else if (graph.tracks(id, Condition::AllDiffExcept) &&
           graph.nodes[graph.inputsOf(id).back().node].kind == Kind::Constant)
    for (const Input &member : graph.inputsOf(id))
      offer(graph, member.node, graph.nodes[graph.inputsOf(id).back().node].constant, chosen);
}

void startFrom(const Graph &graph, const Assignment &given, Random &random, State &state) {
  std::vector<double> chosen(graph.variables.size(), NAN);
  for (const auto [index, variable, node] :
       llvm::zip(given, graph.module->variables, graph.nodeOfVariable))
    // A variable that an equation defines may have become the node of another.
    if (index != none && graph.variableAt(node) &&
        graph.variableAt(node)->domain->indexOf((*variable.domain)[index]))
      chosen[graph.nodes[node].detail] = static_cast<double>((*variable.domain)[index]);
  const bool isProjectOpen = !graph.project.tasks.empty() &&
                             llvm::all_of(graph.project.tasks, [&](const Project::Task &task) {
                               return std::isnan(chosen[graph.nodes[task.variable].detail]);
                             });
  // The conditions that ask the most go first.
  for (const bool takesAllDiff : {false, true})
    for (const Constraint &constraint : graph.constraints)
      if (graph.tracks(constraint.node, ir::Condition::AllDiff) == takesAllDiff)
        satisfy(graph, constraint.node, random, chosen);

  state.reset([&](const Variable &variable) {
    const Node &node = graph.nodes[variable.node];
    if (graph.bound && variable.node == graph.bound->node)
      return graph.bound->step < 0 ? node.hi : node.lo;
    if (!std::isnan(chosen[node.detail]))
      return chosen[node.detail];
    // Times that all tie get their order from the arcs that are fixed.
    return variable.isFree
               ? static_cast<double>((*variable.domain)[random.below(variable.domain->size())])
               : node.lo;
  });
  if (!isProjectOpen)
    return;
  Placer(graph, state.values).placeLargestFirst();
  state.settle() ? state.commit() : state.undo();
}

} // namespace cpc::search
