// Local searches on threads of their own. They share one graph, and a mailbox for solutions.
#pragma once

#include "Engine.h"

#include <condition_variable>
#include <thread>

namespace cpc::solve {

class LocalSearches final : public Engine {
public:
  static constexpr Finder finder{"local", "the local search"};

  /// If it `isAlone`, a fault of its own is an error.
  LocalSearches(const Arena &arena, bool isAlone)
      : Engine(Role::Seeker), module(arena.incumbent.module), options(arena.options),
        clock(arena.incumbent.clock), incumbent(arena.incumbent),
        diagnostics(arena.compilation.diagnostics), isAlone(isAlone) {}
  ~LocalSearches() override { join(); }

  void update() override;
  /// They have more to find, and work left.
  bool isWorking() override;
  /// Starts or pauses threads.
  void setCores(unsigned cores) override;
  bool hold() override;
  void release() override;
  int stop(int interruption, const StopSignals &signals) override;
  void report(RaceResult &result) override;

private:
  /// Ends a thread in the middle of a long step.
  struct Stopped {};

  /// Gives the incumbent the best that they have, and them the incumbent.
  void exchange();
  void join();
  std::vector<Note> blame() const;

  void poll(unsigned number);
  void work(unsigned number);
  void search(unsigned number);
  void park(std::unique_lock<std::mutex> &lock, function_ref<bool()> mayGoOn);
  /// Waits while the thread is paused. False once it is to end.
  bool awaitTurn(unsigned number, std::unique_lock<std::mutex> &lock);

  const ir::Module &module;
  const RaceOptions &options;
  const Timer &clock;
  Incumbent &incumbent;
  Diagnostics &diagnostics;
  bool isAlone;
  bool hasFailed = false;
  double nextExchange = 0;
  std::vector<std::thread> threads;
  /// If there is no solution: how a search fared, and where it ended. They are read after join().
  std::vector<double> brokenShares;
  search::Assignment lastAssignment;

  std::mutex mutex;
  std::condition_variable changed;
  std::condition_variable parked;
  // The mutex guards all below. The graph does not change once it is there.
  std::optional<search::Graph> graph;
  /// From the structure, so that no fault of the graph can make it wrong.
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
