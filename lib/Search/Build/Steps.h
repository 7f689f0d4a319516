// The steps of buildGraph, in their order.
#pragma once

#include "Build/GraphBuilder.h"

namespace cpc::search {

/// Adds the variables, the constraints and the objective.
void addFunctions(GraphBuilder &builder);

/// Sets Graph::bound, if the objective is a maximum or one variable.
void findBound(GraphBuilder &builder);

/// Fills Graph::timetable, and takes out the constraints that it keeps by itself.
void findTimetable(GraphBuilder &builder);

/// Fills Graph::groups.
void findGroups(Graph &graph);

/// Empties the nodes that nothing needs, sets each node's harm, and lists the uses.
void connect(Graph &graph);

// In Harm.cpp.

/// The harm that a change of input number `place` does through node `id`, which has `harm`.
Harm harmOfInput(const Graph &graph, NodeId id, size_t place, Harm harm);

/// The harm of each node, if `roots` are to be low. `isCut` tells inputs that do not count.
std::vector<Harm> findHarm(const Graph &graph, ArrayRef<NodeId> roots,
                           function_ref<bool(NodeId user, NodeId input)> isCut = nullptr);

/// The constraints, and perhaps the objective.
std::vector<NodeId> rootsOf(const Graph &graph, bool withObjective);

} // namespace cpc::search
