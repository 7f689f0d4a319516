// From a module to its graph, and the smaller of the steps.
#include "Build/Steps.h"

#include "cpc/Search/Tracker.h"

#include <llvm/ADT/MapVector.h>

#include <numeric>

namespace cpc::search {
namespace {

/// The node that the objective is a monotone function of, and whether it is to be low.
std::pair<NodeId, Polarity> coreOfObjective(const Graph &graph) {
  NodeId id = graph.objective;
  for (Polarity polarity = BetterLow;;) {
    const ArrayRef<Input> inputs = graph.inputsOf(id);
    const auto varies = [&](const Input &input) {
      return graph.nodes[input.node].kind != Kind::Constant;
    };
    const size_t place = llvm::find_if(inputs, varies) - inputs.begin();
    if (llvm::count_if(inputs, varies) != 1 ||
        polarityOfInput(graph, id, place, polarity) == MixedPolarity)
      return {id, polarity};
    polarity = polarityOfInput(graph, id, place, polarity);
    id = inputs[place].node;
  }
}

Role roleOf(const Node &user, size_t place) {
  if (isOfSum(user.kind))
    return Role::Term;
  if (user.kind == Kind::Extreme || user.kind == Kind::Tracked)
    return user.kind == Kind::Extreme ? Role::Candidate : Role::Member;
  return user.kind == Kind::Pick && place > 1 ? Role::Option : Role::Operand;
}

double weightOf(const Node &user, size_t place, const Input &input) {
  if (user.kind == Kind::Tracked)
    return static_cast<double>(place);
  return user.kind == Kind::Extreme ? user.constant : input.weight;
}

/// How many nodes read each, where being a root counts as two.
std::vector<uint32_t> countUsers(const Graph &graph) {
  std::vector<uint32_t> users(graph.nodes.size());
  const std::vector<NodeId> roots = rootsOf(graph, true);
  for (const NodeId root : llvm::concat<const NodeId>(roots, graph.nodeOfVariable))
    users[root] = 2;
  for (const auto &[node, arcs] : graph.timetable.arcsOfNode)
    users[node] = 2;
  for (auto id = static_cast<NodeId>(graph.nodes.size()); id-- > 0;)
    for (const Input &input : users[id] == 0 ? std::nullopt : graph.inputsOf(id))
      ++users[input.node];
  return users;
}

/// A long sum that turns out to have one user goes back into it.
void fuseSums(Graph &graph, std::vector<uint32_t> &users) {
  for (auto [id, node] : llvm::enumerate(graph.nodes)) {
    if (users[id] == 0 || !isOfSum(node.kind) || node.inputCount != 1)
      continue;
    const auto [inner, weight] = graph.allInputs[node.firstInput];
    if (graph.nodes[inner].kind != Kind::Sum || users[inner] != 1 ||
        std::abs(weight) * massOf(graph, inner) > 2 * maxMass)
      continue;
    users[inner] = 0;
    node.constant += weight * graph.nodes[inner].constant;
    node.firstInput = graph.nodes[inner].firstInput;
    node.inputCount = graph.nodes[inner].inputCount;
    for (Input &term : MutableArrayRef(graph.allInputs).slice(node.firstInput, node.inputCount))
      term.weight *= weight;
  }
}

/// A variable finds its Is nodes by value, unless they are too few to be worth a table.
void indexIsNodes(Graph &graph) {
  constexpr uint32_t valuesPerNode = 16;
  std::vector<uint32_t> counts(graph.variables.size());
  for (NodeId id = 0; id < graph.nodes.size(); ++id)
    if (graph.nodes[id].kind == Kind::Is)
      ++counts[graph.nodes[graph.inputsOf(id).front().node].detail];
  for (auto [variable, count] : llvm::zip_equal(graph.variables, counts)) {
    if (count == 0 || variable.domain->size() / valuesPerNode > count)
      continue;
    variable.firstIs = static_cast<uint32_t>(graph.isNodes.size());
    graph.isNodes.resize(graph.isNodes.size() + variable.domain->size(), noNode);
  }
  for (auto [id, node] : llvm::enumerate(graph.nodes)) {
    if (node.kind != Kind::Is)
      continue;
    const Variable &variable = *graph.variableAt(graph.allInputs[node.firstInput].node);
    if (variable.firstIs != none) {
      const uint32_t index = *variable.domain->indexOf(static_cast<int64_t>(node.constant));
      graph.isNodes[variable.firstIs + index] = static_cast<NodeId>(id);
    } else {
      node.kind = Kind::IsZero;
      node.constant = 0 - node.constant;
    }
  }
}

} // namespace

void findBound(GraphBuilder &builder) {
  Graph &graph = builder.graph;
  const auto [id, polarity] = coreOfObjective(graph);
  const Node core = graph.nodes[id];
  const double step = polarity == BetterLow ? -1 : 1;
  if (core.kind == Kind::Variable && graph.variableAt(id)->domain->isRange() &&
      (findPolarities(graph, rootsOf(graph, false))[id] & polarity) == 0) {
    graph.variables[core.detail].isFree = false;
    graph.bound = {id, step};
  } else if (core.kind == Kind::Extreme && core.constant == -step) {
    graph.bound = {builder.variable(nullptr, core.lo, core.hi), step};
    for (const Input &term : llvm::to_vector(graph.inputsOf(id)))
      builder.require(builder.apply(Kind::Positive, builder.affine({{term.node, -step},
                                                                    {graph.bound->node, step}})),
                      {});
  }
}

void findGroups(Graph &graph) {
  const auto add = [&](Group group) {
    for (const auto [place, member] : llvm::enumerate(group.members)) {
      if (const Variable *variable = graph.variableAt(member);
          variable && variable->group == none) {
        graph.variables[graph.nodes[member].detail].group =
            static_cast<uint32_t>(graph.groups.size());
        graph.variables[graph.nodes[member].detail].placeInGroup = static_cast<uint32_t>(place);
      }
    }
    graph.groups.push_back(std::move(group));
  };
  const auto addList = [&](std::vector<NodeId> members) {
    const auto size = static_cast<uint32_t>(members.size());
    add({std::move(members), {size}});
  };
  const auto isLoose = [&](NodeId id) {
    return graph.variableAt(id) && graph.variableAt(id)->group == none;
  };
  for (const ir::VariableArray &array : graph.module->variableArrays) {
    Group group;
    for (const ir::Set &axis : array.axes)
      group.sizes.push_back(static_cast<uint32_t>(axis.size()));
    group.members = ArrayRef(graph.nodeOfVariable)
                        .slice(array.first, static_cast<size_t>(ir::spaceOf(array.axes)));
    const ir::Set &axis = array.axes.front();
    if (const ir::Domain *domain =
            group.members.empty() ? nullptr : graph.module->variables[array.first].domain;
        domain && array.axes.size() == 1 && axis.isRange() && domain->min() <= axis.min() + 1 &&
        domain->max() + 1 >= axis.max() && domain->size() <= 2 * axis.size())
      group.firstIndex = axis.min();
    add(std::move(group));
  }
  for (const Constraint &constraint : graph.constraints) {
    std::vector<NodeId> members;
    for (const Input &input : graph.inputsOf(constraint.node))
      if (graph.tracks(constraint.node, ir::Condition::AllDiff) && isLoose(input.node))
        members.push_back(input.node);
    if (members.size() > 1)
      addList(std::move(members));
  }
  llvm::MapVector<const ir::Domain *, std::vector<NodeId>> byDomain;
  for (const Variable &variable : graph.variables)
    if (variable.isFree && variable.group == none)
      byDomain[variable.domain].push_back(variable.node);
  for (auto &[domain, members] : byDomain)
    addList(std::move(members));
}

void connect(Graph &graph) {
  std::vector<uint32_t> users = countUsers(graph);
  fuseSums(graph, users);
  for (auto [node, count] : llvm::zip_equal(graph.nodes, users))
    if (count == 0 && node.kind != Kind::Variable)
      node = {Kind::Constant};
  indexIsNodes(graph);
  for (auto [node, polarity] :
       llvm::zip_equal(graph.nodes, findPolarities(graph, rootsOf(graph, true))))
    node.polarity = polarity;

  const auto forEachUse = [&](auto visit) {
    for (const auto &[id, user] : llvm::enumerate(graph.nodes))
      for (const auto &[place, input] : llvm::enumerate(graph.inputsOf(static_cast<NodeId>(id))))
        if (user.kind != Kind::Is && graph.nodes[input.node].kind != Kind::Constant)
          visit(input.node,
                Use{static_cast<NodeId>(id), roleOf(user, place), weightOf(user, place, input)});
  };
  graph.firstUse.assign(graph.nodes.size() + 1, 0);
  forEachUse([&](NodeId input, const Use &) { ++graph.firstUse[input + 1]; });
  std::partial_sum(graph.firstUse.begin(), graph.firstUse.end(), graph.firstUse.begin());
  graph.allUses.resize(graph.firstUse.back());
  std::vector<uint32_t> next = graph.firstUse;
  forEachUse([&](NodeId input, const Use &use) { graph.allUses[next[input]++] = use; });
}

bool canSearch(const ir::Module &module) {
  return llvm::none_of(module.globals, [](const ir::Global &global) {
    return global.kind() == ir::GlobalKind::Opaque;
  });
}

structure::Structure viewForSearch(const ir::Module &module, function_ref<void()> poll) {
  const auto lacks = [](const analysis::Simplifier &dag, ir::NodeId id) {
    return !greatestDistanceOf(dag, id);
  };
  return {module, {.lacks = lacks, .poll = poll}};
}

Graph buildGraph(const ir::Module &module, function_ref<void()> poll) {
  structure::Structure view = viewForSearch(module, poll);
  return buildGraph(view, poll);
}

Graph buildGraph(structure::Structure &view, function_ref<void()> poll) {
  CPC_ASSERT(canSearch(view.module), "every function can be costed");
  Graph graph;
  graph.module = &view.module;
  GraphBuilder builder(graph, poll);
  addFunctions(builder, view);
  findBound(builder);
  poll();
  findTimetable(builder);
  poll();
  findGroups(graph);
  connect(graph);
  findProject(graph);
  return graph;
}

} // namespace cpc::search
