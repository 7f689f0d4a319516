#include "Explore/Start.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::search {

/// Gives the open variables among `members` values that no other member has, as far as they last.
static void makeDiffer(const Graph &graph, ArrayRef<Input> members, Random &random,
                       std::vector<double> &chosen) {
  const auto maxTries =
      static_cast<uint32_t>(std::clamp<size_t>(20'000'000 / members.size(), 1, 2000));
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
    // Ever longer strides leave a crowded stretch quickly. What is left to clash, the search mends.
    for (uint32_t tries = 1;
         tries <= std::min(maxTries, domain.size()) && !taken.insert(domain[index]).second; ++tries)
      index = (index + (domain.size() <= maxTries ? 1 : tries)) % domain.size();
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
    const double next = graph.nodes[round].constant + order[(place + 1) % order.size()];
    if (graph.variableAt(variable)->domain->indexOf(static_cast<int64_t>(next)))
      chosen[graph.nodes[variable].detail] = next;
  }
}

void startFrom(const Graph &graph, const Assignment &given, Random &random, State &state) {
  std::vector<double> chosen(graph.variables.size(), NAN);
  for (const auto [index, variable, node] :
       llvm::zip(given, graph.module->variables, graph.nodeOfVariable))
    // A variable that an equation defines may have become the node of another.
    if (index != none && graph.variableAt(node) &&
        graph.variableAt(node)->domain->indexOf((*variable.domain)[index]))
      chosen[graph.nodes[node].detail] = static_cast<double>((*variable.domain)[index]);
  for (const Constraint &constraint : graph.constraints)
    if (graph.nodes[constraint.node].kind == Kind::Round)
      makeRound(graph, constraint.node, random, chosen);
  for (const Constraint &constraint : graph.constraints)
    if (graph.nodes[constraint.node].kind == Kind::Clashes)
      makeDiffer(graph, graph.inputsOf(constraint.node), random, chosen);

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
}

} // namespace cpc::search
