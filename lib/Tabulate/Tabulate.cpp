// Shares the formulas of a module among the threads, and words what went wrong.
#include "cpc/Tabulate/Tabulate.h"

#include "FormulaJob.h"
#include "cpc/Analysis/Expansion.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Text.h"
#include "cpc/Support/Timer.h"

#include <llvm/Support/TimeProfiler.h>

#include <atomic>

namespace cpc::tabulate {
namespace {

/// For each formula, the first function that uses it. All are used.
std::vector<const ir::Function *> firstUsers(const ir::Module &module) {
  std::vector<const ir::Function *> users(module.formulas.size());
  size_t missing = users.size();
  for (const ir::Function &function : module.functions) {
    if (missing == 0)
      break;
    if (function.kind == ir::BodyKind::Formula && !users[function.body]) {
      users[function.body] = &function;
      --missing;
    }
  }
  CPC_ASSERT(missing == 0, "every formula is used");
  return users;
}

/// Why a formula was refused, and the ways out; empty if it was not.
std::string describeRefusal(const Outcome &outcome, const ir::Module &module,
                            const ir::Function &function, const Limits &limits) {
  const auto about = [](double count) {
    return (std::isfinite(count) ? "about " : "") + formatCount(count);
  };
  const std::string waysOut =
      (module.reformulated ? "; see --remarks for why -O3 left it whole, use a global keyword"
                           : "; try -O3, which splits large formulas, or a global keyword") +
      std::string(", or raise ");
  if (const auto *excess = std::get_if<TooManyRows>(&outcome)) {
    const auto amount = [&](double rows) {
      using enum TooManyRows::Count;
      return excess->count == About
                 ? about(rows)
                 : (excess->count == MoreThan ? "more than " : "") + formatCount(rows);
    };
    return "this formula needs " + amount(excess->rows) + " tuples" +
           (excess->others == 0
                ? ""
                : ", which brings the total to " + amount(excess->rows + excess->others)) +
           ", and all formulas together may have " + std::to_string(limits.tuples) + waysOut +
           "--max-tuples";
  }
  if (const auto *excess = std::get_if<TooMuchWork>(&outcome))
    return "even after pruning, this formula needs " + about(excess->operations) +
           " operations, and the limit is " + formatCount(limits.work) + waysOut + "--max-work";
  if (const auto *excess = std::get_if<TooManyValues>(&outcome))
    return describeHugeDomain(module.variables[function.scope[excess->param]], limits);
  return "";
}

class Tabulator {
public:
  Tabulator(ir::Module &module, const Options &options)
      : module(module), options(options), users(firstUsers(module)), entries(users.size()),
        records(users.size()), jits(options.threads) {}

  /// Quick formulas go one to a thread. Slow ones wait, and then each gets all the threads.
  void run() {
    using cost::secondsPerThread;
    const bool isCrowd = entries.size() >= size_t{4} * options.threads;
    const auto start = [&](size_t index, unsigned worker) {
      const Timer timer;
      FormulaJob job(taskFor(index));
      if (options.showPlan)
        entries[index].planText = job.describePlan();
      if (secondsOf(job) < (isCrowd ? cost::slowFormulaSeconds : secondsPerThread))
        finish(index, job, jits[worker], [](double) {});
      else
        entries[index].waiting = std::make_unique<FormulaJob>(std::move(job));
      records[index].seconds = timer.seconds();
      if (options.progress && isCrowd)
        options.progress(users[index]->source.text(),
                         static_cast<double>(index) / static_cast<double>(entries.size()));
    };
    // Even to plan thousands of large formulas takes long, so their total is checked on the way.
    constexpr size_t firstBatch = 100;
    const unsigned threads = threadsWorthUsing();
    for (size_t first = 0, end = 0; first < entries.size() && !refused; first = end) {
      end = options.showPlan ? entries.size() : std::min(entries.size(), firstBatch + (4 * first));
      parallelFor(threads, end - first,
                  [&](size_t index, unsigned worker) { start(first + index, worker); });
      refuseTogether(end == entries.size());
    }

    for (size_t index = 0; options.showPlan && index < entries.size(); ++index)
      options.showPlan(users[index]->source.text(), entries[index].planText);
    if (!forecast()) {
      stopped = true;
      return;
    }
    double total = 0;
    for (const Entry &entry : entries)
      total += entry.waiting ? secondsOf(*entry.waiting) : 0;
    double done = 0;
    for (size_t index = 0; index < entries.size() && failures < Diagnostics::maxShown; ++index) {
      const std::unique_ptr<FormulaJob> job = std::move(entries[index].waiting);
      if (!job)
        continue;
      const Timer timer;
      const double seconds = secondsOf(*job);
      finish(
          index, *job,
          MutableArrayRef(jits).take_front(threadsFor(seconds, secondsPerThread, options.threads)),
          [&](double fraction) {
            if (options.progress)
              options.progress(users[index]->source.text(),
                               (done + (std::min(fraction, 1.0) * seconds)) / total);
          });
      done += seconds;
      records[index].seconds += timer.seconds();
      // Each refusal takes a closer look, and one is enough to act on.
      if (refused)
        break;
    }
  }

  std::vector<Record> conclude(Diagnostics &diagnostics) {
    const auto noJit =
        llvm::find_if(entries, [](const Entry &entry) { return !entry.whyNoJit.empty(); });
    if (noJit != entries.end() && options.engine == Engine::Jit)
      diagnostics.warning({}, "using the interpreter, because " + noJit->whyNoJit);
    if (failures != 0 || stopped) {
      for (const ir::Function &function : module.functions)
        if (function.kind == ir::BodyKind::Formula)
          report(function, diagnostics);
      return records;
    }

    const auto firstNew = static_cast<uint32_t>(module.tables.size());
    for (auto [entry, formula] : llvm::zip_equal(entries, module.formulas))
      module.tables.emplace_back(std::get<ir::Table>(std::move(entry.outcome))).shared =
          formula.shared;
    for (ir::Function &function : module.functions) {
      if (function.kind == ir::BodyKind::Formula) {
        function.kind = ir::BodyKind::Table;
        function.body += firstNew;
      }
    }
    module.formulas.clear();
    return records;
  }

private:
  struct Entry {
    std::unique_ptr<FormulaJob> waiting;
    Outcome outcome = ir::Table::constant({}, 0);
    std::string whyNoJit;
    std::string planText;
  };

  Task taskFor(size_t index) const {
    Task task{module.formulas[index], module.ub, options};
    for (const ir::VariableId id : options.showPlan ? ArrayRef(users[index]->scope) : std::nullopt)
      task.names.push_back(module.variables[id].name);
    return task;
  }

  /// Formulas that each fit may not fit together, and that should show before they are enumerated.
  void refuseTogether(bool areAllPlanned) {
    const auto limit = static_cast<double>(options.limits.tuples);
    auto expected = static_cast<double>(rows.load());
    double least = expected;
    // One estimate can be far too high, but hardly forty of them.
    double capped = 0;
    for (Entry &entry : entries) {
      if (!entry.waiting)
        continue;
      const double own = entry.waiting->expectedRows();
      // One that is too large by itself takes its own closer look.
      if (own > limit && areAllPlanned)
        return;
      least += entry.waiting->leastRows();
      capped += std::min(own, limit / 10);
      if (least > limit || capped > 4 * limit) {
        entry.outcome = TooManyRows{own, TooManyRows::Count::About, expected};
        ++failures;
        refused = true;
        return;
      }
      expected += own;
    }
  }

  /// Returns whether to go on. Where a refusal is due, that says enough.
  bool forecast() const {
    std::vector<double> expected;
    for (const Entry &entry : entries) {
      const auto *table = std::get_if<ir::Table>(&entry.outcome);
      expected.push_back(entry.waiting ? entry.waiting->expectedRows()
                                       : static_cast<double>(table ? table->rowCount() : 0));
    }
    const auto isRefused = [&](double own) {
      return !(own <= 2 * static_cast<double>(options.limits.tuples));
    };
    return !options.forecast || failures != 0 || llvm::any_of(expected, isRefused) ||
           options.forecast(expected);
  }

  /// Storing the rows counts too, and with wide costs, finding the most frequent.
  static double secondsOf(const FormulaJob &job) {
    const Plan &plan = job.plan();
    const Stages *stages = plan.stages();
    const bool isNarrow = !plan.background &&
                          (!stages || stages->program.steps[stages->program.cost].hi <= INT16_MAX);
    return plan.seconds +
           (plan.rows * (isNarrow ? cost::storeNarrowCostSeconds : cost::storeRowSeconds));
  }

  unsigned threadsWorthUsing() const {
    double work = 0;
    for (const ir::Formula &formula : module.formulas)
      work += cost::planningNodeTuples + (ir::spaceOf(ir::sizesOf(formula.params)) *
                                          static_cast<double>(formula.nodes.size()));
    return options.engine == Engine::Jit
               ? options.threads
               : threadsFor(work, cost::nodeTuplesPerThread, options.threads);
  }

  void finish(size_t index, FormulaJob &job, MutableArrayRef<jit::Jit> ownJits,
              function_ref<void(double)> progress) {
    if (refused)
      return;
    const llvm::TimeTraceScope trace(
        "formula", [&] { return escapeControls(users[index]->source.text().take_front(80)); });
    Entry &entry = entries[index];
    const uint64_t limit = options.limits.tuples;
    uint64_t others = rows;
    entry.outcome = job.run(ownJits, limit - std::min(limit, others), progress);
    if (const auto *table = std::get_if<ir::Table>(&entry.outcome)) {
      others = rows.fetch_add(table->rowCount());
      if (others + table->rowCount() > limit)
        entry.outcome =
            TooManyRows{static_cast<double>(table->rowCount()), TooManyRows::Count::Exact};
    }
    if (auto *excess = std::get_if<TooManyRows>(&entry.outcome))
      excess->others = static_cast<double>(others);
    entry.whyNoJit = job.jitFailure();
    records[index].source = users[index]->source;
    records[index].engine = job.engine();
    if (std::holds_alternative<ir::Table>(entry.outcome))
      return;
    ++failures;
    if (!std::holds_alternative<BadTuple>(entry.outcome))
      refused = true;
  }

  void report(const ir::Function &function, Diagnostics &diagnostics) const {
    const Outcome &outcome = entries[function.body].outcome;
    if (const auto *bad = std::get_if<BadTuple>(&outcome))
      diagnostics.error(function.source, diagnostics.isFull(Severity::Error)
                                             ? ""
                                             : describeBadTuple(module, function, bad->tuple));
    else if (&function == users[function.body] && !std::holds_alternative<ir::Table>(outcome))
      diagnostics.refuse(function.source,
                         describeRefusal(outcome, module, function, options.limits));
  }

  ir::Module &module;
  const Options &options;
  std::vector<const ir::Function *> users;
  std::vector<Entry> entries;
  std::vector<Record> records;
  /// One per worker, so that they compile side by side.
  std::vector<jit::Jit> jits;
  std::atomic<uint64_t> rows = 0;
  std::atomic<size_t> failures = 0;
  std::atomic<bool> refused = false;
  bool stopped = false;
};

} // namespace

std::vector<Record> tabulateFormulas(ir::Module &module, const Options &options,
                                     Diagnostics &diagnostics) {
  module.removeUnusedBodies();
  Tabulator tabulator(module, options);
  tabulator.run();
  return tabulator.conclude(diagnostics);
}

std::optional<double> estimateRows(ir::Formula formula, std::optional<ir::Cost> ub,
                                   const Limits &limits) {
  constexpr size_t maxNodes = 2000;
  using enum analysis::Stage;
  if (formula.nodes.size() > maxNodes ||
      !llvm::all_of(std::array{Parts, Walks, Pairs},
                    [&](analysis::Stage stage) { return expandCalls(stage, formula, maxNodes); }))
    return std::nullopt;
  const Options options{Engine::Interpreter, 1, limits, nullptr};
  FormulaJob job({formula, ub, options});
  if (job.plan().seconds < cost::negligibleSeconds && job.expectedRows() <= cost::smallSpace) {
    jit::Jit unused;
    // A sample can miss a vast corner of a vast space.
    constexpr uint64_t maxRows = 1'000'000;
    const Outcome outcome = job.run(unused, std::min(maxRows, limits.tuples), [](double) {});
    if (const auto *table = std::get_if<ir::Table>(&outcome))
      return static_cast<double>(table->rowCount());
    if (std::holds_alternative<TooManyRows>(outcome))
      return std::nullopt;
  }
  const bool isRefused =
      job.plan().stagedWork() > limits.work || job.leastRows() > static_cast<double>(limits.tuples);
  return isRefused ? ir::infinity : job.expectedRows();
}

std::string printKernels(const ir::Module &module, const Options &options) {
  Options forJit = options;
  forJit.engine = Engine::Jit;
  forJit.showPlan = nullptr;
  std::vector<staged::Program> programs;
  for (const ir::Formula &formula : module.formulas) {
    const FormulaJob job({formula, module.ub, forJit});
    CPC_ASSERT(job.plan().stages(), "every plan for the JIT has stages");
    programs.push_back(job.plan().stages()->program);
  }
  return jit::printLlvm(programs);
}

} // namespace cpc::tabulate
