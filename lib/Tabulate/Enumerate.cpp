#include "Enumerate.h"

#include "Matcher.h"
#include "cpc/Support/Parallel.h"

#include <atomic>
#include <cstring>
#include <numeric>

namespace cpc::tabulate {
namespace {

/// How threads share a walk, with no queue of work. Every thread walks the stages above `stage` for
/// itself, which is little work, so all meet the runs of that stage in the same order, and can
/// number them. A ticket stands for `grain` consecutive runs. A thread draws the next ticket from a
/// shared counter, skips the runs before it, does those of the ticket with all beneath them, and
/// draws again.
///
/// With a grain of 10, thread A draws ticket 0 and does runs 0 to 9, while B draws 1 and does 10 to
/// 19. If B ends first, it draws 2. A then draws 3, and skips to run 30. Joining the rows in the
/// order of their tickets gives what one thread would have found.
struct Schedule {
  explicit Schedule(const Run &run) {
    const std::vector<double> &runs = run.plan.estimate.runs;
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
  Walker(const Run &run, Schedule &schedule, Leaf leaf)
      : run(run), stages(run.plan.program.stages), schedule(schedule),
        frame(run.plan.program, run.plan.axes, run.kernels), leaf(leaf),
        ticket(schedule.nextTicket++) {}

  void walk(size_t stage = 0, uint64_t outerPosition = 0) {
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

private:
  /// walk() for a last stage of one slice. This loop is the hottest, and the recursion would cost
  /// as much as a kernel.
  void walkLast(uint64_t outerPosition) {
    const size_t last = stages.size() - 1;
    frame.forEachPassed(last - 1, [&](uint32_t lane) {
      if (frame.run(last, 0) && !ended)
        ended = !leaf(frame, (outerPosition + lane) * stages.back().tuples, ticket);
    });
  }

  bool ownsNextRun() {
    if (runsSeen == (ticket + 1) * schedule.grain) {
      ticket = schedule.nextTicket++;
      run.progress(static_cast<double>(ticket) / schedule.expectedTickets);
    }
    ended = ticket > schedule.lastTicket.load(std::memory_order_relaxed);
    return runsSeen++ >= ticket * schedule.grain && !ended;
  }

  const Run &run;
  ArrayRef<staged::Stage> stages;
  Schedule &schedule;
  Frame frame;
  Leaf leaf;
  uint64_t ticket;
  uint64_t runsSeen = 0;
  bool ended = false;
};

unsigned costBytes(const staged::Program &program) {
  return bytesOf(program.steps[program.cost].type);
}

/// The rows that one thread found, and the first row of each of its tickets.
struct alignas(128) Harvest {
  Rows rows;
  std::vector<std::pair<uint64_t, size_t>> ticketStarts;
};

Rows joinInTicketOrder(MutableArrayRef<Harvest> harvests, size_t arity) {
  if (harvests.size() == 1)
    return std::move(harvests.front().rows);
  std::vector<std::tuple<uint64_t, const Rows *, size_t, size_t>> pieces;
  size_t total = 0;
  for (const Harvest &harvest : harvests) {
    size_t end = harvest.rows.costs.size();
    total += end;
    for (const auto &[ticket, begin] : llvm::reverse(harvest.ticketStarts))
      pieces.emplace_back(ticket, &harvest.rows, begin, std::exchange(end, begin) - begin);
  }
  llvm::sort(pieces, llvm::less_first());
  Rows joined{IntArray(harvests.front().rows.indices.width()),
              IntArray(harvests.front().rows.costs.width())};
  joined.indices.reserve(total * arity);
  joined.costs.reserve(total);
  for (const auto &[ticket, rows, begin, count] : pieces) {
    joined.indices.append(rows->indices, begin * arity, count * arity);
    joined.costs.append(rows->costs, begin, count);
  }
  return joined;
}

} // namespace

IntArray enumerateCosts(const Run &run) {
  const unsigned width = costBytes(run.plan.program);
  const size_t last = run.plan.program.stages.size() - 1;
  CPC_ASSERT(!run.plan.background && run.plan.isOrdered(), "every tuple is visited, in order");
  IntArray costs(width, static_cast<size_t>(run.plan.estimate.rows));
  Schedule schedule(run);
  runWorkers(run.threads, [&](unsigned) {
    Walker(run, schedule, [&](Frame &frame, uint64_t position, uint64_t) {
      std::memcpy(costs.bytes() + (position * width), frame.costs(),
                  size_t{frame.liveLanes(last)} * width);
      return true;
    }).walk();
  });
  return costs;
}

Rows enumerateRows(const Run &run, ArrayRef<uint32_t> sizes, uint64_t maxRows) {
  const size_t last = run.plan.program.stages.size() - 1;
  std::vector<Harvest> harvests(run.threads);
  for (Harvest &harvest : harvests)
    harvest.rows = {IntArray(ir::Table::indexWidth(sizes)), IntArray(costBytes(run.plan.program))};
  Schedule schedule(run);
  std::atomic<uint64_t> counted = 0;
  runWorkers(run.threads, [&](unsigned worker) {
    auto &[rows, ticketStarts] = harvests[worker];
    ir::Tuple byAxis(run.plan.axes.size());
    ir::Tuple scratch(sizes.size());
    const bool isTuple = byAxis.size() == sizes.size() && run.plan.isOrdered();
    size_t reported = 0;
    Walker(
        run, schedule,
        [&, &rows = rows, &ticketStarts = ticketStarts](Frame &frame, uint64_t, uint64_t ticket) {
          if (ticketStarts.empty() || ticketStarts.back().first != ticket)
            ticketStarts.emplace_back(ticket, rows.costs.size());
          for (size_t stage = 0; stage < last; ++stage)
            frame.readIndices(stage, byAxis);
          bool valid = true;
          frame.forEachPassed(last, [&](uint32_t) {
            frame.readIndices(last, byAxis);
            const ir::Cost cost = frame.currentCost();
            if (!isTuple)
              readTuple(run.plan.axes, byAxis, scratch);
            rows.indices.append(ArrayRef(isTuple ? byAxis : scratch));
            rows.costs.append(cost);
            valid &= cost != ir::invalidCost;
          });
          if (!valid)
            schedule.stopAfter(ticket);
          // The shared count moves in batches, to keep its cache line quiet.
          constexpr size_t batch = 4096;
          if (rows.costs.size() - reported >= batch)
            counted += rows.costs.size() - std::exchange(reported, rows.costs.size());
          return valid && counted.load(std::memory_order_relaxed) <= maxRows;
        })
        .walk();
  });
  if (counted > maxRows)
    return {IntArray(), IntArray(), true};

  Rows rows = joinInTicketOrder(harvests, sizes.size());
  rows.overflowed = rows.costs.size() > maxRows;
  return rows;
}

Rows enumerateMatches(const Run &run, const Task &task, uint64_t maxRows) {
  const Equation &equation = *run.plan.equation;
  Options interpreted = task.options;
  interpreted.engine = Engine::Interpreter;
  interpreted.showPlan = nullptr;
  const Plan keys = planEveryCost({equation.indexed.key, std::nullopt, interpreted});
  const unsigned threads = threadsFor(keys.seconds, cost::secondsPerThread, run.threads);
  const KeyIndex index(enumerateCosts({keys, {}, threads, [](double) {}}), equation.slack);

  const ir::Sizes sizes = ir::sizesOf(task.formula.params);
  std::vector<Harvest> harvests(run.threads);
  for (Harvest &harvest : harvests)
    harvest.rows = {IntArray(ir::Table::indexWidth(sizes)), IntArray(costWidth(task))};
  Schedule schedule(run);
  std::atomic<uint64_t> counted = 0;
  runWorkers(run.threads, [&](unsigned worker) {
    Harvest &harvest = harvests[worker];
    // Growing would copy, and what is not used is never touched.
    const auto share = static_cast<size_t>(std::min(1.5 * equation.matches, 2e7) / run.threads);
    harvest.rows.indices.reserve(equation.rest ? 0 : share * sizes.size());
    harvest.rows.costs.reserve(equation.rest ? 0 : share);
    Matcher matcher(run.plan, task, index, harvest.rows);
    size_t reported = 0;
    Walker(run, schedule, [&](Frame &frame, uint64_t, uint64_t ticket) {
      if (harvest.ticketStarts.empty() || harvest.ticketStarts.back().first != ticket)
        harvest.ticketStarts.emplace_back(ticket, harvest.rows.costs.size());
      matcher.take(frame, maxRows);
      constexpr size_t batch = 4096;
      if (const size_t found = harvest.rows.costs.size(); found - reported >= batch)
        counted += found - std::exchange(reported, found);
      return counted.load(std::memory_order_relaxed) <= maxRows;
    }).walk();
  });
  if (counted > maxRows)
    return {IntArray(), IntArray(), true};
  Rows rows = joinInTicketOrder(harvests, sizes.size());
  rows.overflowed = rows.costs.size() > maxRows;
  return rows;
}

} // namespace cpc::tabulate
