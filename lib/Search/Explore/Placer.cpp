#include "Explore/Placer.h"

#include <queue>

namespace cpc::search {

Placer::Placer(const Graph &graph, Values &values)
    : graph(graph), project(graph.project), values(values), profiles(project.capacities.size()),
      keys(project.tasks.size()), waiting(keys.size()), followers(keys.size()) {}

double Placer::lagOf(const Project::Task &task, Project::Wait wait) const {
  return values.sumOf(wait.constraint) + values[task.variable] -
         (wait.early == none ? 0 : values[project.tasks[wait.early].variable]);
}

void Placer::sortTasks() {
  const auto all = llvm::seq(static_cast<uint32_t>(keys.size()));
  for (const uint32_t task : all) {
    followers[task].clear();
    waiting[task] = 0;
  }
  for (const uint32_t task : all) {
    for (const Project::Wait wait : project.tasks[task].waits) {
      if (wait.early != none && lagOf(project.tasks[task], wait) >= 0) {
        followers[wait.early].push_back(task);
        ++waiting[task];
      }
    }
  }
  std::priority_queue<std::pair<double, uint32_t>, std::vector<std::pair<double, uint32_t>>,
                      std::greater<>>
      ready;
  for (const uint32_t task : all)
    if (waiting[task] == 0)
      ready.emplace(keys[task], task);
  order.clear();
  while (!ready.empty()) {
    order.push_back(ready.top().second);
    ready.pop();
    for (const uint32_t follower : followers[order.back()])
      if (--waiting[follower] == 0)
        ready.emplace(keys[follower], follower);
  }
  // Those on a cycle, and after one.
  const auto sorted = std::ssize(order);
  llvm::copy_if(all, std::back_inserter(order), [&](uint32_t task) { return waiting[task] > 0; });
  std::ranges::stable_sort(order.begin() + sorted, order.end(), {},
                           [&](uint32_t task) { return keys[task]; });
  values.work += 8 * order.size();
}

double Placer::earliestStart(const Project::Task &task) {
  const Node &node = graph.nodes[task.variable];
  double start = node.lo;
  for (const Project::Wait wait : task.waits)
    start = std::max(start, lagOf(task, wait) + (wait.early == none ? 0 : starts[wait.early]));
  values.work += 2 * task.waits.size();
  // Until all of its demands in a row fit.
  for (size_t next = 0, fitting = 0; fitting < task.demands.size();
       next = next + 1 == task.demands.size() ? 0 : next + 1) {
    const auto &[resource, offset, length, need] = task.demands[next];
    const double fit =
        profiles[resource].firstFit(start + offset.constant, valueOf(length), valueOf(need)) -
        offset.constant;
    fitting = std::exchange(start, fit) == fit ? fitting + 1 : 1;
  }
  return std::min(start, node.hi);
}

void Placer::occupy(const Project::Demand &demand, double start) {
  const double own = start + valueOf(demand.offset);
  profiles[demand.resource].add(own, own + valueOf(demand.length), valueOf(demand.need));
}

bool Placer::placeAll() {
  sortTasks();
  for (auto [profile, capacity] : llvm::zip_equal(profiles, project.capacities))
    profile.reset(std::max(0.0, valueOf(capacity)));
  for (const Project::Demand &demand : project.fixed)
    occupy(demand, 0);
  starts.assign(order.size(), -ir::infinity);
  for (const uint32_t task : order) {
    starts[task] = earliestStart(project.tasks[task]);
    for (const Project::Demand &demand : project.tasks[task].demands)
      occupy(demand, starts[task]);
  }
  for (LoadProfile &profile : profiles)
    values.work += std::exchange(profile.work, 0);

  bool hasChanged = false;
  for (const auto [task, start] : llvm::zip_equal(project.tasks, starts)) {
    hasChanged |= values[task.variable] != start;
    values.set(task.variable, start);
  }
  return hasChanged;
}

bool Placer::placeAfter(NodeId variable, double value) {
  bool isStart = false;
  for (auto [task, key] : llvm::zip_equal(project.tasks, keys)) {
    key = values[task.variable];
    // It passes those that start at the same time.
    if (task.variable == variable)
      std::tie(isStart, key) = std::pair(true, value + (value < key ? -0.5 : 0.5));
  }
  if (!isStart) {
    values.set(variable, value);
    values.settle();
  }
  return placeAll() || !isStart;
}

void Placer::placeLargestFirst() {
  for (auto [task, key] : llvm::zip_equal(project.tasks, keys)) {
    key = 0;
    for (const Project::Demand &demand : task.demands)
      key -= valueOf(demand.length) * valueOf(demand.need) /
             std::max(1.0, valueOf(project.capacities[demand.resource]));
  }
  placeAll();
}

} // namespace cpc::search
