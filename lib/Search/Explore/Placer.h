// Places the tasks of a Project one after another, each as early as what it waits for and the
// resources allow: the serial scheme of project scheduling. It only proposes. Deadlines, maximal
// lags and all other lines are for the graph to judge.
#pragma once

#include "Track/LoadProfile.h"
#include "cpc/Search/Values.h"

namespace cpc::search {

class Placer {
public:
  Placer(const Graph &graph, Values &values);

  /// In the order of the present starts, but as if `variable` had `value`. If that is no start, it
  /// gets the value first. False if nothing has changed.
  bool placeAfter(NodeId variable, double value);
  /// For a first solution: the tasks that take the most room go first.
  void placeLargestFirst();

private:
  double valueOf(Operand operand) const {
    return operand.node == noNode ? operand.constant : values[operand.node];
  }
  /// By how much the task must start after the early one, or after 0.
  double lagOf(const Project::Task &task, Project::Wait wait) const;
  /// By `keys`, but none before a task that it waits for.
  void sortTasks();
  double earliestStart(const Project::Task &task);
  void occupy(const Project::Demand &demand, double start);
  bool placeAll();

  const Graph &graph;
  const Project &project;
  Values &values;
  std::vector<LoadProfile> profiles;
  /// For each task.
  std::vector<double> keys;
  std::vector<double> starts;
  std::vector<uint32_t> waiting;
  std::vector<SmallVector<uint32_t, 4>> followers;
  std::vector<uint32_t> order;
};

} // namespace cpc::search
