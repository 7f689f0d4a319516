// The steps of buildGraph, in their order.
#pragma once

#include "Build/GraphBuilder.h"

namespace cpc::search {

/// Adds the variables, the constraints and the objective.
void addFunctions(GraphBuilder &builder, structure::Structure &view);

/// Sets Graph::bound, if the objective is a maximum or one variable.
void findBound(GraphBuilder &builder);

/// Fills Graph::timetable, and takes out the constraints that it keeps by itself.
void findTimetable(GraphBuilder &builder);

/// Fills Graph::groups.
void findGroups(Graph &graph);

/// Empties the nodes that nothing needs, sets each node's polarity, and lists the uses.
void connect(Graph &graph);

/// Fills Graph::project.
void findProject(Graph &graph);

// In Times.cpp.

/// A free variable that may be a time, plus a constant.
struct ShiftedTime {
  NodeId variable;
  double offset;
};
std::optional<ShiftedTime> asShiftedTime(const Graph &graph, NodeId id);

/// Of such variables with this weight in the node's sum, the widest; or noNode.
NodeId widestTimeIn(const Graph &graph, NodeId id, double weight);

// In Polarity.cpp.

/// The polarity that input number `place` gets through node `id`, which has `polarity`.
Polarity polarityOfInput(const Graph &graph, NodeId id, size_t place, Polarity polarity);

/// The polarity of each node, if `roots` are to be low. `isCut` tells inputs that do not count.
std::vector<Polarity> findPolarities(const Graph &graph, ArrayRef<NodeId> roots,
                                     function_ref<bool(NodeId user, NodeId input)> isCut = nullptr);

/// The constraints, and perhaps the objective.
std::vector<NodeId> rootsOf(const Graph &graph, bool withObjective);

} // namespace cpc::search
