// The temperature. A search runs in rounds, from hot to cold, and each is longer than the last. So
// it has a fair answer soon, and a better one later, and the last round ends with the work.
#pragma once

#include "Explore/Walker.h"

namespace cpc::search {

class Cooling {
public:
  enum class Goal : uint8_t {
    /// A first solution.
    Solution,
    /// A solution under the falling bound.
    Bound,
    /// A low objective, which is scaled so that a random move changes it by about 1.
    Objective,
  };

  /// A search that `startsWell` keeps its first round cold, to stay near its start.
  Cooling(const Graph &graph, Walker &walker, bool startsWell);

  /// Begins the round anew.
  void aimAt(Goal next, double work);
  Goal goal() const { return aim; }

  /// After `work` of all there is, which is `horizon`. Returns whether a round has ended.
  bool adjust(double work, double horizon);

  /// The search is at a solution with this cost.
  void observe(double cost);

private:
  void coolObjective();
  void steerTo(double acceptance);
  void learnSettling();

  Walker &walker;
  Goal aim = Goal::Solution;
  bool staysCold;
  unsigned rounds = 0;
  double roundStart = 0;
  double roundWork;
  /// Of the round, from 0 to 1.
  double progress = 0;
  /// The temperature at which the objective comes near its final value.
  double settling = 1e-3;
  /// The records of this round: temperatures, and costs.
  std::vector<std::pair<double, double>> records;
};

} // namespace cpc::search
