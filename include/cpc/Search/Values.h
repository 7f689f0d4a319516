// The value of every node of a graph, kept up to date as variables change. A change visits only the
// nodes that it reaches, lowest first, and a sum takes just the difference.
#pragma once

#include "cpc/Search/Tracker.h"

namespace cpc::search {

/// The value of a node from those of its inputs, with no history. For a Variable, it is `valueOf`
/// it.
double computeNode(const Graph &graph, NodeId id, function_ref<double(NodeId)> valueOf);

/// For a kind that is a function of a sum.
inline double applyToSum(Kind kind, const Node &node, double sum) {
  switch (kind) {
  case Kind::Sum: return sum;
  case Kind::Positive: return sum > 0 ? sum : 0;
  case Kind::Magnitude: return std::abs(sum);
  case Kind::AtMostZero: return sum <= 0 ? 1 : 0;
  case Kind::IsZero: return sum == 0 ? 1 : 0;
  default: return node.array->values()[node.array->positionAt(sum)];
  }
}

/// The input of a Pick that counts while its index has this value.
const Input &pickedBy(ArrayRef<Input> inputs, double index);

class Values {
public:
  explicit Values(const Graph &graph);

  double operator[](NodeId id) const { return cells[id].value; }
  /// For a kind that is a function of a sum.
  double sumOf(NodeId id) const { return cells[id].sum; }
  /// For a Tracked node above 0: a change to one of its inputs that may lower it.
  std::optional<Suggestion> suggest(NodeId id, const Counsel &counsel);

  /// Computes all nodes anew, with `valueOf` for the variables.
  void reset(function_ref<double(const Variable &)> valueOf);

  /// For a variable, and a value of its domain. The other nodes follow at settle().
  void set(NodeId id, double value);
  void settle();
  /// Keeps, or takes back, all since the last of either.
  void commit();
  void undo();

  /// A node, as it was before it was touched.
  struct Saved {
    NodeId node;
    double value;
    double sum;
  };
  ArrayRef<Saved> trail() const { return {saved.data(), savedCount}; }

  /// Since the last commit or undo: constraints that have got worse, by their numbers, and guards
  /// and lags that have changed. There may be repeats.
  std::vector<uint32_t> worsened;
  std::vector<NodeId> changedForArcs;

  size_t brokenCount() const { return totals.broken; }
  /// As of the last commit.
  ArrayRef<uint32_t> broken() const { return brokenList; }
  /// The constraints' values, each times its weight.
  double penalty() const { return totals.penalty; }
  /// Between moves only.
  void reweigh(function_ref<void(MutableArrayRef<double>)> change);
  ArrayRef<double> weights() const { return constraintWeights; }

  /// Grows by about 1 for each node and each use that is visited.
  uint64_t work = 0;

private:
  struct Cell {
    double value = 0;
    /// Also an Extreme's best input times its sign, or NaN if that must be looked for.
    double sum = 0;
    uint32_t firstUse = 0;
    uint32_t useCount = 0;
    uint32_t level = 0;
    Kind kind = Kind::Constant;
    bool isQueued = false;
    bool isConstraint = false;
    bool isForArcs = false;
  };

  struct Totals {
    double penalty = 0;
    size_t broken = 0;
  };

  void save(NodeId id);
  void publish(NodeId id, double value);
  void tell(const Use &use, double old, double value);
  void noteChange(NodeId id, double old, double value);
  double recompute(NodeId id);
  void listIfBroken(uint32_t constraint);

  const Graph &graph;
  std::vector<Cell> cells;
  /// For a constraint, its number.
  std::vector<uint32_t> constraintOf;
  /// For each of Graph::calls that has a node.
  std::vector<std::unique_ptr<Tracker>> trackers;

  /// Each level has its own stretch of `queue`.
  std::vector<NodeId> queue;
  std::vector<uint32_t> levelStart;
  std::vector<uint32_t> levelEnd;
  size_t queued = 0;

  std::vector<Saved> saved;
  size_t savedCount = 0;
  /// A tracker, one of its inputs, and the value that this had.
  std::vector<std::tuple<Tracker *, uint32_t, double>> tracked;

  std::vector<double> constraintWeights;
  Totals totals;
  Totals committed;
  std::vector<uint32_t> brokenList;
  std::vector<uint32_t> placeInBroken;
};

} // namespace cpc::search
