// Looks for good solutions of a graph, by simulated annealing with weights on its constraints.
//
// A state's energy is its objective plus each constraint's distance times a weight, and a
// constraint that stays broken gains weight (Luteberget and Sartor, "Feasibility Jump", 2023). A
// move starts from one change, which the graph suggests (Adviser), is completed so as to keep some
// structure (Mover), and may go on to repair what it breaks (Davies, Didier and Perron,
// "ViolationLS", 2024). Each way of moving gets work in proportion to what it has lately gained.
//
// Work is counted, and never timed, so the same calls give the same solutions on any machine.
#pragma once

#include "cpc/Search/Graph.h"

#include <functional>

namespace cpc::search {

/// For each variable of the module, the index of its value, or `none` where that is open.
using Assignment = std::vector<uint32_t>;

class LocalSearch {
public:
  /// `start` may be empty, partial, or no solution. `poll` is called within a step that takes long,
  /// and may throw; the search can then only be destroyed.
  LocalSearch(const Graph &graph, uint64_t seed, const Assignment &start,
              std::function<void()> poll);
  LocalSearch(const LocalSearch &) = delete;
  LocalSearch &operator=(const LocalSearch &) = delete;
  ~LocalSearch();

  /// Does about `work` more. The search cools down in time for the end of `workLeft`, which may be
  /// infinite.
  void advance(uint64_t work, double workLeft);
  uint64_t workDone() const;

  /// Offers a solution from elsewhere, which is better than the best so far.
  void adopt(const Assignment &solution, double cost);

  /// Infinite until there is a solution. A cost above 2^53 is not exact.
  double bestCost() const;
  /// The best solution, or while there is none, the present assignment.
  Assignment best() const;
  /// The best cost is the least that the objective can have, or there is nothing to change.
  bool isFinished() const;

  /// For each constraint, the share of the search for a first solution in which it was broken.
  std::vector<double> blame() const;

private:
  class Annealer;
  std::unique_ptr<Annealer> annealer;
};

} // namespace cpc::search
