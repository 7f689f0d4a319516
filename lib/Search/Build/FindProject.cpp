// Finds the tasks of the hard resources that are no part of the timetable, and what they wait for.
#include "Build/Steps.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::search {
namespace {

class ProjectFinder {
public:
  explicit ProjectFinder(Graph &graph) : graph(graph), project(graph.project) {}

  void run() {
    for (const Constraint &constraint : graph.constraints)
      if (graph.tracks(constraint.node, ir::Condition::NoOverlap) ||
          graph.tracks(constraint.node, ir::Condition::Cumulative))
        addResource(constraint.node);
    if (!project.tasks.empty())
      addWaits();
  }

private:
  uint32_t taskOf(NodeId variable) {
    const auto [entry, isNew] = numbers.try_emplace(variable, project.tasks.size());
    if (isNew)
      project.tasks.push_back({variable});
    return entry->second;
  }

  void addResource(NodeId id) {
    constexpr Operand one{noNode, 1};
    const bool isMachine = graph.tracks(id, ir::Condition::NoOverlap);
    const auto resource = static_cast<uint32_t>(project.capacities.size());
    project.capacities.push_back(isMachine ? one : graph.itemOf(id, 3, 0));
    for (const size_t task : llvm::seq(graph.callAt(id)->arguments.front().size)) {
      Project::Demand demand{resource, graph.itemOf(id, 0, task), graph.itemOf(id, 1, task),
                             isMachine ? one : graph.itemOf(id, 2, task)};
      const auto start =
          demand.offset.node == noNode ? std::nullopt : asShiftedTime(graph, demand.offset.node);
      if (!start) {
        project.fixed.push_back(demand);
        continue;
      }
      demand.offset = {noNode, start->offset};
      const uint32_t own = taskOf(start->variable);
      if (demand.need.node != noNode || demand.need.constant != 0)
        project.tasks[own].demands.push_back(demand);
    }
  }

  /// Only those that are linked with a resource count.
  void addWaits() {
    std::vector<std::array<NodeId, 3>> gaps;
    llvm::IntEqClasses linked(static_cast<unsigned>(graph.nodes.size()));
    for (const Constraint &constraint : graph.constraints) {
      const NodeId late = graph.nodes[constraint.node].kind == Kind::Positive
                              ? widestTimeIn(graph, constraint.node, -1)
                              : noNode;
      if (late == noNode)
        continue;
      const NodeId early = widestTimeIn(graph, constraint.node, 1);
      gaps.push_back({constraint.node, early, late});
      linked.join(late, early == noNode ? late : early);
    }
    const NodeId anchor = project.tasks.front().variable;
    for (const Project::Task &task : project.tasks)
      linked.join(anchor, task.variable);
    linked.compress();
    for (const auto [constraint, early, late] : gaps) {
      if (linked[late] != linked[anchor])
        continue;
      const Project::Wait wait{constraint, early == noNode ? none : taskOf(early)};
      const uint32_t own = taskOf(late);
      project.tasks[own].waits.push_back(wait);
    }
  }

  const Graph &graph;
  Project &project;
  llvm::DenseMap<NodeId, uint32_t> numbers;
};

} // namespace

void findProject(Graph &graph) { ProjectFinder(graph).run(); }

} // namespace cpc::search
