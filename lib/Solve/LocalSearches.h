// Local searches on threads of their own. They share one graph, and a mailbox for solutions.
#pragma once

#include "Incumbent.h"

#include <condition_variable>
#include <thread>

namespace cpc::solve {

class LocalSearches {
public:
  LocalSearches(const ir::Module &module, const RaceOptions &options, const Timer &clock)
      : module(module), options(options), clock(clock) {}
  LocalSearches(const LocalSearches &) = delete;
  LocalSearches &operator=(const LocalSearches &) = delete;
  ~LocalSearches() { stop(); }

  /// Starts or pauses threads, so that this many work.
  void setWorking(unsigned count);
  /// Asks the threads to stand still, and tells whether all do by now. They then hold no lock but
  /// their own, until `release`.
  bool hold();
  void release();
  /// Gives `incumbent` the best that they have, and them the incumbent. Returns the fault that has
  /// ended a thread since the last call, if one has.
  std::string exchange(Incumbent &incumbent);
  /// They have nothing more to find, or no work left.
  bool haveFinished();
  void stop();

  /// After stop().
  std::vector<Note> blame() const;
  /// After stop(), and if there is no solution: where a search ended, or nothing.
  search::Assignment lastAssignment;

private:
  /// Ends a thread in the middle of a long step.
  struct Stopped {};

  void poll(unsigned number);
  void work(unsigned number);
  void search(unsigned number);
  void park(std::unique_lock<std::mutex> &lock, function_ref<bool()> mayGoOn);
  /// Waits while the thread is paused. False once it is to end.
  bool awaitTurn(unsigned number, std::unique_lock<std::mutex> &lock);

  const ir::Module &module;
  const RaceOptions &options;
  const Timer &clock;
  std::vector<std::thread> threads;
  std::vector<double> brokenShares;

  std::mutex mutex;
  std::condition_variable changed;
  std::condition_variable parked;
  // The mutex guards all below. The graph does not change once it is there.
  std::optional<search::Graph> graph;
  /// From the module, so that no fault of the graph can make it wrong.
  ir::Cost bound = 0;
  unsigned working = 0;
  size_t waiting = 0;
  bool isHeld = false;
  bool isStopping = false;
  bool isFinished = false;
  std::string failure;
  search::Assignment best;
  double bestCost = ir::infinity;
  /// A search has found `best`, and the incumbent has not seen it.
  bool isNew = false;
};

} // namespace cpc::solve
