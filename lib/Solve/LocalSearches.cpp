#include "LocalSearches.h"

#include "cpc/Structure/Bounds.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::solve {

void LocalSearches::setCores(unsigned cores) {
  constexpr unsigned maxThreads = 8;
  const unsigned count = std::min(cores, maxThreads);
  {
    const std::scoped_lock lock(mutex);
    if (std::exchange(working, count) == count)
      return;
  }
  changed.notify_all();
  try {
    while (threads.size() < count)
      threads.emplace_back(
          [this, number = static_cast<unsigned>(threads.size())] { work(number); });
  } catch (const std::system_error &error) {
    if (!threads.empty())
      return;
    failure = std::string("cannot start a thread: ") + error.what();
    isFinished = true;
  }
}

bool LocalSearches::hold() {
  constexpr std::chrono::milliseconds patience(3);
  std::unique_lock lock(mutex);
  isHeld = true;
  return parked.wait_for(lock, patience, [&] { return waiting == threads.size(); });
}

void LocalSearches::release() {
  const std::scoped_lock lock(mutex);
  if (std::exchange(isHeld, false))
    changed.notify_all();
}

void LocalSearches::update() {
  // Costing a large model must not take much of the time.
  if (clock.seconds() < nextExchange)
    return;
  exchange();
  nextExchange = clock.seconds() + (10 * incumbent.costingSeconds);
}

void LocalSearches::exchange() {
  std::unique_lock lock(mutex);
  incumbent.raiseBound({bound, fromStructure});
  if (std::exchange(isNew, false)) {
    search::Assignment found = best;
    lock.unlock();
    incumbent.offer(std::move(found), finder);
    lock.lock();
  }
  if (incumbent.cost && static_cast<double>(*incumbent.cost) < bestCost) {
    best = incumbent.best;
    bestCost = static_cast<double>(*incumbent.cost);
  }
  if (failure.empty())
    return;
  diagnostics.report(isAlone ? Severity::Error : Severity::Warning, {},
                     "the local search has failed: " + std::exchange(failure, ""));
  hasFailed = true;
}

bool LocalSearches::isWorking() {
  const std::scoped_lock lock(mutex);
  return !isFinished;
}

int LocalSearches::stop(int, const StopSignals &) {
  join();
  exchange();
  return 0;
}

void LocalSearches::report(RaceResult &result) {
  const bool isOpen = result.answer.verdict == solution::Verdict::Unknown && !incumbent.cost &&
                      result.trouble != Trouble::BadModel && result.trouble != Trouble::TooLarge;
  if (isOpen)
    result.blame = blame();
  // A formula that gives no cost looks to the search like a broken one.
  if (isOpen && !lastAssignment.empty() && !solution::evaluate(module, lastAssignment, diagnostics))
    result.trouble = Trouble::BadModel;
  if (hasFailed && isAlone)
    result.trouble = Trouble::SolverFailed;
}

void LocalSearches::join() {
  {
    const std::scoped_lock lock(mutex);
    isStopping = true;
  }
  changed.notify_all();
  for (std::thread &thread : std::exchange(threads, {}))
    thread.join();
}

void LocalSearches::park(std::unique_lock<std::mutex> &lock, function_ref<bool()> mayGoOn) {
  if (isStopping || mayGoOn())
    return;
  ++waiting;
  parked.notify_one();
  changed.wait(lock, [&] { return isStopping || mayGoOn(); });
  --waiting;
}

bool LocalSearches::awaitTurn(unsigned number, std::unique_lock<std::mutex> &lock) {
  park(lock, [&] { return !isHeld && number < working && (number == 0 || graph); });
  return !isStopping;
}

void LocalSearches::poll(unsigned number) {
  if (std::unique_lock lock(mutex); !awaitTurn(number, lock))
    throw Stopped();
}

void LocalSearches::work(unsigned number) {
  try {
    if (number == 0) {
      const auto pollFirst = [&] { poll(0); };
      structure::Structure view = search::viewForSearch(module, pollFirst);
      const ir::Cost least = leastTotal(view);
      {
        const std::scoped_lock lock(mutex);
        bound = least;
      }
      search::Graph built = search::buildGraph(view, pollFirst);
      const std::scoped_lock lock(mutex);
      graph = std::move(built);
      changed.notify_all();
    }
    poll(number);
    search(number);
  } catch (const Stopped &) {
    return;
  } catch (const std::exception &error) {
    const std::scoped_lock lock(mutex);
    failure = error.what();
    isFinished = true;
  }
  // A thread takes locks as it ends, so that must not happen during a hold.
  std::unique_lock lock(mutex);
  park(lock, [] { return false; });
}

void LocalSearches::search(unsigned number) {
  // About a millisecond.
  constexpr uint64_t slice = 200'000;
  constexpr uint64_t seedsApart = 1'000'003;
  search::LocalSearch own(*graph, (options.seed * seedsApart) + number, options.start,
                          [&] { poll(number); });
  const double startedAt = clock.seconds();
  double adopted = ir::infinity;
  for (bool isDone = false; true;) {
    std::unique_lock lock(mutex);
    if (own.bestCost() < bestCost) {
      best = own.best();
      bestCost = own.bestCost();
      isNew = true;
    }
    isFinished |= isDone;
    if (isDone || !awaitTurn(number, lock))
      break;
    const double shared = bestCost;
    const search::Assignment better =
        shared < std::min(adopted, own.bestCost()) ? best : search::Assignment();
    lock.unlock();
    if (!better.empty())
      own.adopt(better, adopted = shared);

    const auto done = static_cast<double>(own.workDone());
    const double now = clock.seconds();
    double workLeft = ir::infinity;
    if (options.workLimit)
      workLeft = static_cast<double>(*options.workLimit) - done;
    else if (options.timeLimit && done > 10 * slice)
      workLeft = done / (now - startedAt) * (*options.timeLimit - now);
    own.advance(slice, workLeft);
    isDone = own.isFinished() || own.workDone() >= options.workLimit.value_or(UINT64_MAX);
  }
  if (number == 0 && own.bestCost() == ir::infinity) {
    brokenShares = own.blame();
    lastAssignment = own.best();
  }
}

std::vector<Note> LocalSearches::blame() const {
  constexpr size_t maxLines = 3;
  struct Tally {
    double total = 0;
    double worst = 0;
    Origin origin;
  };
  llvm::MapVector<const char *, Tally> byLine;
  for (const auto [number, share] : llvm::enumerate(brokenShares)) {
    // What asks for a lower objective, while there is no solution, is the header's UB.
    const Origin own = graph->constraints[number].source;
    const Origin origin = own.text().data() ? own : Origin(module.header);
    Tally &tally = byLine[origin.text().data()];
    tally = {tally.total + share, std::max(tally.worst, share),
             share > tally.worst ? origin : tally.origin};
  }
  auto tallies = llvm::to_vector(llvm::make_second_range(byLine));
  std::ranges::stable_sort(tallies, std::greater(), &Tally::total);
  std::vector<Note> notes;
  for (const Tally &tally : ArrayRef(tallies).take_front(maxLines)) {
    if (tally.total == 0)
      break;
    const std::string where = module.constants->bindings.describe(tally.origin.binding);
    notes.push_back(
        {tally.origin.text(), "the search left this line broken " +
                                  std::to_string(static_cast<int>(std::ceil(100 * tally.worst))) +
                                  "% of the time" + (where.empty() ? "" : ", with " + where)});
  }
  return notes;
}

} // namespace cpc::solve
