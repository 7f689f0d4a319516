// The course of a search, and the solutions that it meets.
#include "cpc/Search/LocalSearch.h"

#include "Explore/Cooling.h"
#include "Explore/Start.h"
#include "Explore/Weights.h"

namespace cpc::search {

using Goal = Cooling::Goal;

class LocalSearch::Annealer {
public:
  Annealer(const Graph &graph, uint64_t seed, const Assignment &start, std::function<void()> poll)
      : graph(graph), random(seed), state(graph, std::move(poll)), values(state.values),
        walker(graph, state, random), weights(graph, values),
        cooling(graph, walker, !start.empty()),
        ub(graph.module->ub ? ir::boundAsReal(*graph.module->ub) : ir::infinity),
        bestValues(graph.nodes.size()), isStale(graph.nodes.size()) {
    moveTo(start);
  }

  void advance(uint64_t work, double workLeft) {
    constexpr uint64_t workPerStep = 20'000;
    const double horizon = static_cast<double>(values.work) + workLeft;
    for (const uint64_t end = values.work + work; values.work < end && !isFinished();) {
      if (walker.tryMove()) {
        commit();
        noteSolution();
      }
      if (values.work < nextStep)
        continue;
      nextStep = values.work + workPerStep;
      walker.rebalance();
      weights.adjust();
      if (cooling.adjust(static_cast<double>(values.work), horizon) && offeredCost < bestCost)
        moveTo(offered);
    }
  }

  /// Only a round that anneals an objective has something to lose, and is left to end first.
  void adopt(const Assignment &solution, double cost) {
    if (cooling.goal() == Goal::Objective)
      std::tie(offered, offeredCost) = std::tie(solution, cost);
    else
      moveTo(solution);
  }

  bool isFinished() const {
    return !walker.hasMoves() || leastCost <= graph.nodes[graph.objective].lo;
  }

  Assignment best() const {
    Assignment assignment;
    for (const auto [variable, node] :
         llvm::zip_equal(graph.module->variables, graph.nodeOfVariable))
      assignment.push_back(*variable.domain->indexOf(
          static_cast<int64_t>(bestCost < ir::infinity ? bestValues[node] : values[node])));
    return assignment;
  }

private:
  friend class LocalSearch;

  void moveTo(const Assignment &assignment) {
    startFrom(graph, assignment, random, state);
    for (NodeId id = 0; id < graph.nodes.size(); ++id)
      markStale(id);
    noteSolution();
  }

  void markStale(NodeId id) {
    if (!isStale[id])
      stale.push_back(id);
    isStale[id] = true;
  }

  void commit() {
    for (const Values::Saved &each : values.trail())
      markStale(each.node);
    values.work += values.trail().size();
    state.commit();
  }

  /// False, with no change, if that leaves the bound's range, or breaks what it may not.
  bool tightenBound(double steps, bool mayBreak) {
    const auto [node, step] = *graph.bound;
    const double next = values[node] + (steps * step);
    if (next < graph.nodes[node].lo || next > graph.nodes[node].hi)
      return false;
    values.set(node, next);
    if (state.settle() && (mayBreak || values.brokenCount() == 0)) {
      commit();
      return true;
    }
    state.undo();
    return false;
  }

  /// As far as the present solution allows, by a search in halves.
  void closeBound() {
    uint64_t steps = 1;
    while (tightenBound(static_cast<double>(steps), false))
      steps *= 2;
    while ((steps /= 2) > 0)
      tightenBound(static_cast<double>(steps), false);
  }

  void keepAsBest() {
    bestCost = values[graph.objective];
    for (const NodeId id : stale) {
      bestValues[id] = values[id];
      isStale[id] = false;
    }
    stale.clear();
  }

  void noteSolution() {
    if (values.brokenCount() != 0)
      return;
    if (graph.bound)
      closeBound();
    const double cost = values[graph.objective];
    leastCost = std::min(leastCost, cost);
    weights.hasMetSolution = true;
    cooling.observe(cost);
    if (cost < std::min(bestCost, ub))
      keepAsBest();
    if (graph.bound)
      tightenBound(1, true);
    if (cooling.goal() != Goal::Solution || isFinished())
      return;
    // The first solution is found fastest without the objective. From here on, it counts.
    cooling.aimAt(graph.bound ? Goal::Bound : Goal::Objective, static_cast<double>(values.work));
    weights.hasObjective = !graph.bound;
    walker.objectiveWeight = graph.bound ? 0 : 1 / walker.measureObjective();
  }

  const Graph &graph;
  Random random;
  State state;
  Values &values;
  Walker walker;
  Weights weights;
  Cooling cooling;
  uint64_t nextStep = 0;

  double ub;
  double bestCost = ir::infinity;
  /// Of any assignment that breaks nothing, even if the UB forbids it.
  double leastCost = ir::infinity;
  /// The values in the best solution, and the nodes that have changed since.
  std::vector<double> bestValues;
  std::vector<bool> isStale;
  std::vector<NodeId> stale;
  Assignment offered;
  double offeredCost = ir::infinity;
};

LocalSearch::LocalSearch(const Graph &graph, uint64_t seed, const Assignment &start,
                         std::function<void()> poll)
    : annealer(std::make_unique<Annealer>(graph, seed, start, std::move(poll))) {}
LocalSearch::~LocalSearch() = default;

void LocalSearch::advance(uint64_t work, double workLeft) { annealer->advance(work, workLeft); }
uint64_t LocalSearch::workDone() const { return annealer->values.work; }
void LocalSearch::adopt(const Assignment &solution, double cost) {
  annealer->adopt(solution, cost);
}
double LocalSearch::bestCost() const { return annealer->bestCost; }
Assignment LocalSearch::best() const { return annealer->best(); }
bool LocalSearch::isFinished() const { return annealer->isFinished(); }
std::vector<double> LocalSearch::blame() const { return annealer->weights.brokenShares(); }

} // namespace cpc::search
