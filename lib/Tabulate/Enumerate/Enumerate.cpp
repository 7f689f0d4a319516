#include "Enumerate/Enumerate.h"

#include "Enumerate/Matcher.h"
#include "Enumerate/SieveRows.h"
#include "cpc/Support/Parallel.h"

#include <atomic>
#include <cstring>

namespace cpc::tabulate {
namespace {

/// How threads share a walk, with no queue of work. Every thread walks the stages above `stage` for
/// itself, which is little work, so all meet the runs of that stage in the same order, and can
/// number them. A ticket stands for `grain` consecutive runs. A thread draws the next ticket from a
/// shared counter, skips the runs before it, does those of the ticket with all beneath them, and
/// draws again.
///
/// With a grain of 10, thread A draws ticket 0 and does runs 0 to 9, while B draws 1 and does 10 to
/// 19. If B ends first, it draws 2. A then draws 3, and skips to run 30.
struct Schedule {
  explicit Schedule(const Enumeration &run) {
    const std::vector<double> &runs = run.stages().estimate.runs;
    // Enough tickets to balance the threads, and to move a progress bar.
    const double wanted = std::clamp(run.plan.seconds * 1e3, 64.0 * run.threads, 1e5);
    while (stage + 1 < runs.size() && runs[stage] < wanted)
      ++stage;
    if (runs[stage] < wanted)
      stage = llvm::max_element(runs) - runs.begin();
    grain = static_cast<uint64_t>(std::clamp(runs[stage] / (4 * wanted), 1.0, 1e9));
    expectedTickets = std::max(1.0, runs[stage] / static_cast<double>(grain));
  }

  /// No ticket after `ticket` is needed.
  void stopAfter(uint64_t ticket) {
    for (uint64_t last = lastTicket;
         ticket < last && !lastTicket.compare_exchange_weak(last, ticket);) {
    }
  }

  size_t stage = 0;
  uint64_t grain;
  double expectedTickets;
  std::atomic<uint64_t> nextTicket = 0;
  std::atomic<uint64_t> lastTicket = UINT64_MAX;
};

/// One thread's depth-first walk. `Leaf` takes each run of the last stage in which a lane passed,
/// with the position of its first lane in the space, and returns false to end the walk.
template <class Leaf> class Walker {
public:
  /// `basket` is where the leaf puts rows, if it does.
  Walker(const Enumeration &run, Schedule &schedule, Harvest::Basket *basket, Leaf leaf)
      : run(run), stages(run.stages().program.stages), schedule(schedule),
        frame(run.stages().program, run.plan.axes, run.kernels), basket(basket), leaf(leaf),
        ticket(schedule.nextTicket++) {}

  void walk() {
    walk(0, 0);
    endTicket();
  }

private:
  void walk(size_t stage, uint64_t outerPosition) {
    const staged::Stage &info = stages[stage];
    for (uint64_t first = 0, slice = 0; first < info.tuples && !ended;
         first += info.lanes, ++slice) {
      if ((stage == schedule.stage && !ownsNextRun()) || !frame.run(stage, slice))
        continue;
      const uint64_t position = (outerPosition * info.tuples) + first;
      if (stage + 1 == stages.size())
        ended = !leaf(frame, position, ticket);
      else if (stage + 2 == stages.size() && stage >= schedule.stage &&
               stages.back().lanes == stages.back().tuples)
        walkLast(position);
      else
        frame.forEachPassed(stage, [&](uint32_t lane) { walk(stage + 1, position + lane); });
    }
  }

  /// walk() for a last stage of one slice. This loop is the hottest, and the recursion would cost
  /// as much as a kernel.
  void walkLast(uint64_t outerPosition) {
    const size_t last = stages.size() - 1;
    frame.forEachPassed(last - 1, [&](uint32_t lane) {
      if (frame.run(last, 0) && !ended)
        ended = !leaf(frame, (outerPosition + lane) * stages.back().tuples, ticket);
    });
  }

  void endTicket() {
    if (basket)
      basket->handIn(ticket);
  }

  bool ownsNextRun() {
    if (runsSeen == (ticket + 1) * schedule.grain) {
      endTicket();
      ticket = schedule.nextTicket++;
      run.progress(static_cast<double>(ticket) / schedule.expectedTickets);
    }
    ended = ticket > schedule.lastTicket.load(std::memory_order_relaxed);
    return runsSeen++ >= ticket * schedule.grain && !ended;
  }

  const Enumeration &run;
  ArrayRef<staged::Stage> stages;
  Schedule &schedule;
  Frame frame;
  Harvest::Basket *basket;
  Leaf leaf;
  uint64_t ticket;
  uint64_t runsSeen = 0;
  bool ended = false;
};

unsigned costBytes(const staged::Program &program) {
  return bytesOf(program.steps[program.cost].type);
}

/// Gives the matcher the tuples of the probed side that pass the sieve. A ticket is a stretch of
/// the outer tuples.
void siftProbes(const Enumeration &run, const Sieve &sieve, const Task &task, const KeyIndex &index,
                Harvest &harvest) {
  const SieveRows rows(sieve, enumerateKeys(sieve.outer, run.threads),
                       enumerateKeys(sieve.inner, run.threads), run.threads);
  const auto tickets =
      static_cast<uint64_t>(std::clamp(run.plan.seconds * 1e3, 16.0 * run.threads, 1e5));
  std::atomic<uint64_t> nextTicket = 0;
  runWorkers(run.threads, [&](unsigned) {
    Harvest::Basket basket(harvest);
    Matcher matcher(run.plan, task, index, basket);
    for (uint64_t ticket = 0; basket.hasRoom() && (ticket = nextTicket++) < tickets;) {
      run.progress(static_cast<double>(ticket) / static_cast<double>(tickets));
      rows.sift(rows.outerTuples() * ticket / tickets, rows.outerTuples() * (ticket + 1) / tickets,
                [&](ArrayRef<uint32_t> tuples) { return matcher.take(tuples); });
      basket.handIn(ticket);
    }
  });
}

} // namespace

IntArray enumerateCosts(const Enumeration &run) {
  const unsigned width = costBytes(run.stages().program);
  const size_t last = run.stages().program.stages.size() - 1;
  CPC_ASSERT(!run.plan.background && run.plan.isOrdered(), "every tuple is visited, in order");
  IntArray costs(width, static_cast<size_t>(run.plan.rows));
  Schedule schedule(run);
  runWorkers(run.threads, [&](unsigned) {
    Walker(run, schedule, nullptr, [&](Frame &frame, uint64_t position, uint64_t) {
      std::memcpy(costs.bytes() + (position * width), frame.costs(),
                  size_t{frame.liveLanes(last)} * width);
      return true;
    }).walk();
  });
  return costs;
}

IntArray enumerateKeys(const Side &side, unsigned threads) {
  const Options options{Engine::Interpreter, threads, {}, nullptr};
  const Plan plan = planEveryCost({side.key, std::nullopt, options});
  const double seconds = plan.seconds + (plan.rows * cost::storeNarrowCostSeconds);
  return enumerateCosts(
      {plan, {}, threadsFor(seconds, cost::secondsPerThread, threads), [](double) {}});
}

Rows enumerateRows(const Enumeration &run, ArrayRef<uint32_t> sizes, uint64_t maxRows) {
  const size_t last = run.stages().program.stages.size() - 1;
  Harvest harvest(sizes, costBytes(run.stages().program), run.plan.rows, maxRows);
  Schedule schedule(run);
  runWorkers(run.threads, [&](unsigned) {
    Harvest::Basket basket(harvest);
    ir::Tuple byAxis(run.plan.axes.size());
    ir::Tuple scratch(sizes.size());
    const bool isTuple = byAxis.size() == sizes.size() && run.plan.isOrdered();
    Walker(run, schedule, &basket, [&](Frame &frame, uint64_t, uint64_t ticket) {
      for (size_t stage = 0; stage < last; ++stage)
        frame.readIndices(stage, byAxis);
      bool valid = true;
      frame.forEachPassed(last, [&](uint32_t) {
        frame.readIndices(last, byAxis);
        const ir::Cost cost = frame.currentCost();
        if (!isTuple)
          readTuple(run.plan.axes, byAxis, scratch);
        basket.rows.indices.append(ArrayRef(isTuple ? byAxis : scratch));
        basket.rows.costs.append(cost);
        valid &= cost != ir::invalidCost;
      });
      if (!valid)
        schedule.stopAfter(ticket);
      return valid && basket.hasRoom();
    }).walk();
  });
  return harvest.take();
}

Rows enumerateMatches(const Enumeration &run, const Task &task, uint64_t maxRows) {
  const auto &join = std::get<Join>(run.plan.method);
  const Equation &equation = join.equation;
  const auto *sieve = std::get_if<Sieve>(&join.probes);
  const KeyIndex index(sieve ? sieve->indexedKeys->withWidth(sieve->indexedKeys->width())
                             : enumerateKeys(equation.indexed, run.threads),
                       equation.slack, run.threads);
  Harvest harvest(ir::sizesOf(task.formula.params), costWidth(task),
                  equation.rest ? 0 : equation.matches, maxRows);
  if (sieve) {
    siftProbes(run, *sieve, task, index, harvest);
    return harvest.take();
  }
  Schedule schedule(run);
  runWorkers(run.threads, [&](unsigned) {
    Harvest::Basket basket(harvest);
    Matcher matcher(run.plan, task, index, basket);
    Walker(run, schedule, &basket, [&](Frame &frame, uint64_t, uint64_t) {
      return matcher.take(frame);
    }).walk();
  });
  return harvest.take();
}

} // namespace cpc::tabulate
