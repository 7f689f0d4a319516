// Tries one move after another at a given temperature, and keeps those that Metropolis' rule takes.
#pragma once

#include "Explore/Bandit.h"
#include "Explore/Mover.h"

namespace cpc::search {

class Walker {
public:
  Walker(const Graph &graph, State &state, Random &random);

  /// True if a move is to be kept. It is then still open, for the caller to commit.
  bool tryMove();

  bool hasMoves() const { return !arms.empty(); }
  void rebalance() { bandit.rebalance(); }

  /// The mean rise of the objective in some random moves.
  double measureObjective();

  double temperature = 1;
  /// 0 while the objective plays no part.
  double objectiveWeight = 0;

  /// Of the moves that went uphill: how many, and the sum of their chances to be kept.
  struct Climbs {
    double tried = 0;
    double kept = 0;
  };
  Climbs climbs;

private:
  /// Where the first change of a move comes from.
  enum class Seed : uint8_t { AnyValue, NearValue, AnyArc, Constraint, Objective };

  struct Arm {
    Seed seed;
    Way way;
    unsigned axis;
    /// It goes on to mend what it breaks.
    bool repairs;
  };

  static std::vector<Arm> armsFor(const Graph &graph);
  std::optional<Change> drawChange(Seed seed);
  bool repair();
  double energy() const { return values.penalty() + (objectiveWeight * values[graph.objective]); }

  const Graph &graph;
  State &state;
  Values &values;
  Random &random;
  Adviser adviser;
  Mover mover;
  std::vector<NodeId> freeVariables;
  std::vector<Arm> arms;
  Bandit bandit;
};

} // namespace cpc::search
