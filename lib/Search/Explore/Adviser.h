// Suggests a change that brings a node nearer to a value. It walks down from the node, asking each
// time which input could help, and with which value, until it comes to a variable or an arc.
//
//   |x - y| == 238 is broken, where x is 30 and may not change
//     the constraint is to be 0, so |x - y| is to be 238
//     so x - y is to be 238 or -238, and only the second leaves y in its range
//     so y is to be 268
#pragma once

#include "cpc/Search/Schedule.h"
#include "cpc/Support/Random.h"

namespace cpc::search {

struct Change {
  /// A free variable, or `noNode` if an arc is turned on or off instead.
  NodeId variable = noNode;
  double value = 0;
  uint32_t arc = none;
};

/// The variables that a move has set, which it does not set again.
class Frozen {
public:
  explicit Frozen(size_t nodes) : moveOf(nodes) {}

  void startMove() {
    ++move;
    vacated = NAN;
  }
  void add(NodeId variable) { moveOf[variable] = move; }
  bool has(NodeId variable) const { return moveOf[variable] == move; }

  /// The value that the move's first variable has left, which another may well take.
  double vacated = NAN;

private:
  std::vector<uint64_t> moveOf;
  uint64_t move = 1;
};

class Adviser {
public:
  Adviser(const Graph &graph, State &state, Random &random)
      : frozen(graph.nodes.size()), graph(graph), values(state.values), schedule(state.schedule),
        random(random) {}

  /// `target` may be infinite, or NaN for any other value.
  std::optional<Change> advise(NodeId node, double target);

  /// Any other value of a free variable, and one that is near its own.
  double anyValue(NodeId variable);
  double nearValue(NodeId variable);

  /// A change to some arc that ends at a time.
  std::optional<Change> loosen(uint32_t time);

  Frozen frozen;

private:
  struct Wish {
    NodeId node;
    double target;
  };

  std::optional<Wish> passDown(Wish wish);
  std::optional<Wish> passToTerm(NodeId id, double sum);
  std::optional<Wish> passByTrial(Wish wish);
  std::optional<Wish> passToTracker(NodeId id, double target);
  std::optional<Wish> passToOption(Wish wish);
  std::optional<Wish> passToExtreme(Wish wish);
  std::optional<uint32_t> arcFor(Wish wish) const;
  std::optional<uint32_t> criticalArc(uint32_t time);

  bool canMove(NodeId id, double direction) const;
  double valueNear(NodeId variable, double target);
  double otherValue(NodeId variable);
  double trialValue(NodeId id);
  double bestOfTrials(NodeId user, const Input &input, double target);

  const Graph &graph;
  Values &values;
  const Schedule &schedule;
  Random &random;
};

/// From 1 to `greatest`, with each power of two about as likely.
uint64_t drawScale(Random &random, uint64_t greatest);

} // namespace cpc::search
