// What each constraint counts for in the energy. One that is broken gains weight, and the others
// lose some, so the search is pushed out of the places where it is stuck.
#pragma once

#include "cpc/Search/Values.h"

namespace cpc::search {

class Weights {
public:
  Weights(const Graph &graph, Values &values);

  /// Does nothing until enough work has been done since the last time.
  void adjust();

  /// With an objective in the energy, all weights also rise while there is no solution, and fall
  /// when there is, which keeps the search near the edge of what is allowed.
  bool hasObjective = false;
  /// The search has met a solution since the last adjustment.
  bool hasMetSolution = false;

  /// For each constraint, the share of the adjustments at which it was broken.
  std::vector<double> brokenShares() const;

private:
  Values &values;
  /// The weight with which one step of a term counts as 1.
  std::vector<double> units;
  std::vector<double> timesBroken;
  double adjustments = 0;
  uint64_t nextWork = 0;
};

} // namespace cpc::search
