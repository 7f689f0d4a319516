#include "FormulaJob.h"

#include "cpc/IR/TableBuilder.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Random.h"

namespace cpc::tabulate {

using ir::Cost;

/// The position of the first invalidCost, which only a real-valued formula can have.
static std::optional<size_t> findInvalid(const IntArray &costs) {
  return costs.visit([&]<class T>(const T *entries) -> std::optional<size_t> {
    const T *found = std::find(entries, entries + costs.size(), static_cast<T>(ir::invalidCost));
    return found == entries + costs.size() ? std::nullopt : std::optional<size_t>(found - entries);
  });
}

static bool mayBeInvalid(const Plan &plan) {
  if (const auto *join = std::get_if<Join>(&plan.method))
    return !join->equation.rowCost || join->equation.rowCost == ir::invalidCost;
  const Stages *stages = plan.stages();
  return stages && stages->program.steps[stages->program.cost].lo == ir::invalidCost;
}

static bool isSearched(const Task &task, double space) {
  return space > (task.alwaysSearches() ? 1 : cost::smallSpace);
}

static Task taskOf(const Rescaled &rescaled, const Task &given) {
  Task task{rescaled.formula, given.ub, given.options, given.names};
  const auto nameOf = [&](uint32_t param) { return given.names[param]; };
  constexpr size_t width = 40;
  for (auto [name, original] : llvm::zip(task.names, rescaled.originals))
    if (original != ir::noNode)
      name = "(" + describeNode(given.formula.nodes, original, nameOf, width) + ")";
  return task;
}

FormulaJob::FormulaJob(Task given)
    : sizes(ir::sizesOf(given.formula.params)), space(ir::spaceOf(sizes)),
      rescaled(isSearched(given, space) ? rescale(given.formula) : nullptr),
      task(rescaled ? taskOf(*rescaled, given) : std::move(given)) {
  if (!isSearched(task, space))
    chosen = planSmallSpace(task);
  else
    planFromSample();
}

double FormulaJob::Sample::density() const {
  constexpr size_t significant = 8;
  return rows < significant ? 0 : static_cast<double>(rows) / static_cast<double>(tuples);
}

/// The square root of a count of random hits has a standard deviation of at most 1/2. So this is
/// five deviations below the count, and too high less than once in a million.
double FormulaJob::Sample::leastRowsIn(double space) const {
  const double root = std::sqrt(static_cast<double>(rows)) - 2.5;
  return root <= 0 ? 0 : root * root / static_cast<double>(tuples) * space;
}

double FormulaJob::expectedRows() const {
  if (sampled.density() != 0)
    return sampled.density() * space;
  // Other conditions may leave any share of an equation's matches.
  const auto *join = std::get_if<Join>(&chosen.method);
  return join && join->equation.rest ? 0 : chosen.rows;
}

IntArray FormulaJob::sample(size_t count) {
  ir::Evaluator evaluator(task.formula);
  Random random;
  ir::Tuple tuple(sizes.size());
  IntArray costs(sizeof(Cost));
  while (costs.size() < count && !badSample) {
    for (auto [index, size] : llvm::zip_equal(tuple, sizes))
      index = static_cast<uint32_t>(random.below(size));
    if (const Cost cost = evaluator.cost(tuple, task.ub); cost == ir::invalidCost)
      badSample = tuple;
    else
      costs.append(cost);
  }
  return costs;
}

static size_t countOthers(const IntArray &costs, Cost cost) {
  return llvm::count_if(llvm::seq(costs.size()), [&](size_t i) { return costs[i] != cost; });
}

/// The most frequent cost of a random sample is only a guess at the default: tableOfRows checks it.
void FormulaJob::planFromSample() {
  const size_t samples = std::clamp<size_t>(20'000'000 / task.formula.nodes.size(), 48, 256);
  const IntArray costs = sample(samples);
  if (badSample) {
    chosen = planSearchForInvalid(task);
    return;
  }
  const Cost guess = ir::mostFrequentCost(costs);
  sampled = {samples, countOthers(costs, guess)};
  const double density = sampled.density();

  const bool isDense =
      !task.alwaysSearches() && density > 0 && density * cost::bytesPerRow >= costWidth(task);
  chosen = isDense ? planEveryCost(task) : planSearch(task, guess);
}

/// Too costly a search for the first bad tuple: lower the sample's values while it stays bad.
BadTuple FormulaJob::lowestBadTuple() const {
  ir::Evaluator evaluator(task.formula);
  ir::Tuple tuple = badSample.value_or(ir::Tuple());
  size_t evaluationsLeft = 100'000'000 / task.formula.nodes.size();
  for (size_t i = 0; i < tuple.size(); ++i) {
    // First with all later values at their lowest, then with those of the sample.
    ir::Tuple lowest = tuple;
    std::fill(lowest.begin() + static_cast<ptrdiff_t>(i), lowest.end(), 0);
    ir::Tuple lower = tuple;
    for (uint32_t index = 0; index <= tuple[i] && evaluationsLeft > 0; ++index, --evaluationsLeft) {
      lowest[i] = lower[i] = index;
      if (evaluator.cost(lowest, task.ub) == ir::invalidCost)
        return {lowest};
      if (evaluator.cost(lower, task.ub) == ir::invalidCost)
        tuple = lower;
    }
  }
  return {tuple};
}

/// Spares the user a long wait for a formula that cannot succeed. Enumerating counts rows exactly,
/// so an estimate refuses only when it is so far above the limit that its error cannot matter.
/// With a limit of 1,000,000, a sample that suggests 5,000,000 rows refuses at once; one that
/// suggests 1,100,000 is repeated on more tuples; and if that leaves a doubt, the count decides.
std::optional<Outcome> FormulaJob::refuse(uint64_t maxRows) {
  if (badSample)
    return chosen.seconds > cost::patienceSeconds ? std::optional<Outcome>(lowestBadTuple())
                                                  : std::nullopt;

  const auto limit = static_cast<double>(maxRows);
  const double maxWork = task.options.limits.work;
  constexpr size_t largeSample = 50'000;
  if (sampled.density() * space > limit / 2 && task.formula.nodes.size() < 1000) {
    const IntArray costs = sample(largeSample);
    if (badSample)
      return lowestBadTuple();
    sampled = {largeSample, countOthers(costs, ir::mostFrequentCost(costs))};
  }
  if (leastRows() > limit)
    return TooManyRows{expectedRows(), TooManyRows::Count::About};

  double work = chosen.stagedWork();
  const auto *scan = std::get_if<Stages>(&chosen.method);
  if (!scan)
    work = std::max(work, chosen.seconds * cost::workPerSecond);
  else if (chosen.background && (chosen.rows > limit / 4 || work > maxWork / 100)) {
    // Near a limit, a closer look is worth a fifth of a second.
    const double probes = std::clamp(0.2 / cost::probeSeconds(scan->program), 16.0, 1e5);
    const Estimate closer = probe(scan->program, chosen.axes, static_cast<unsigned>(probes));
    work = cost::modelledWork(scan->program, closer);
    // One lucky probe can inflate this estimate, so it needs a wide margin, and a real saving.
    constexpr double margin = 4;
    constexpr double quicklyCounted = 1e7;
    if (closer.rows > margin * std::max(limit, quicklyCounted))
      return TooManyRows{closer.rows, TooManyRows::Count::About};
  }
  if (work > maxWork)
    return TooMuchWork{work};
  return std::nullopt;
}

void FormulaJob::compile(const Stages &planned, MutableArrayRef<jit::Jit> jits) {
  const size_t shares = std::min(jits.size(), (planned.compiled.size() + 1) / 2);
  kernels.resize(planned.program.stages.size());
  std::vector<std::string> failures(shares);
  parallelFor(static_cast<unsigned>(shares), shares, [&](size_t share, unsigned) {
    std::vector<size_t> stages;
    for (size_t i = share; i < planned.compiled.size(); i += shares)
      stages.push_back(planned.compiled[i]);
    auto compiled = jits[share].compile(planned.program, stages);
    if (!compiled)
      failures[share] = llvm::toString(compiled.takeError());
    else
      for (const auto [stage, kernel] : llvm::zip_equal(stages, *compiled))
        kernels[stage] = kernel;
  });
  whyNoJit = *llvm::max_element(failures);
  if (!whyNoJit.empty())
    kernels.clear();
}

Outcome FormulaJob::run(MutableArrayRef<jit::Jit> jits, uint64_t maxRows,
                        function_ref<void(double)> progress) {
  // Only a unary table with few rows lets a huge variable be an interval.
  const auto *widest = llvm::max_element(sizes);
  if (widest != sizes.end() && *widest > task.options.limits.domainSize &&
      (sizes.size() > 1 || leastRows() > static_cast<double>(task.options.limits.domainSize)))
    return TooManyValues{static_cast<size_t>(widest - sizes.begin())};
  if (auto refusal = refuse(maxRows))
    return std::move(*refusal);
  if (const Stages *stages = chosen.stages(); stages && !stages->compiled.empty())
    compile(*stages, jits);
  const auto threads = static_cast<unsigned>(jits.size());

  if (const auto *table = std::get_if<TruthTable>(&chosen.method))
    return tableOfCosts(table->costs(), threads);
  const Enumeration run{chosen, kernels, threads, progress};
  if (!chosen.background)
    return tableOfCosts(enumerateCosts(run), threads);
  const uint64_t room = badSample ? UINT64_MAX : std::max<uint64_t>(maxRows, 1 << 20);
  Rows rows = std::holds_alternative<Join>(chosen.method) ? enumerateMatches(run, task, room)
                                                          : enumerateRows(run, sizes, room);
  if (rows.overflowed)
    return TooManyRows{static_cast<double>(maxRows), TooManyRows::Count::MoreThan};
  return tableOfRows(std::move(rows), threads);
}

Outcome FormulaJob::tableOfCosts(IntArray costs, unsigned threads) const {
  if (const auto position = mayBeInvalid(chosen) ? findInvalid(costs) : std::nullopt) {
    BadTuple bad{ir::Tuple(sizes.size())};
    ir::tupleAt(*position, sizes, bad.tuple);
    return bad;
  }
  const Cost defaultCost = ir::mostFrequentCost(costs, threads);
  return ir::Table::fromCosts(sizes, std::move(costs), defaultCost);
}

Outcome FormulaJob::tableOfRows(Rows rows, unsigned threads) const {
  sortRows(rows, sizes, chosen.unorderedColumns(sizes.size()), threads);
  ir::Tuple tuple(sizes.size());
  const auto readRow = [&](size_t row) -> const ir::Tuple & {
    for (size_t i = 0; i < tuple.size(); ++i)
      tuple[i] = static_cast<uint32_t>(rows.indices[(row * tuple.size()) + i]);
    return tuple;
  };
  if (const auto row = mayBeInvalid(chosen) ? findInvalid(rows.costs) : std::nullopt)
    return BadTuple{readRow(*row)};

  CPC_ASSERT(chosen.background && !badSample, "a search for a bad tuple finds one");
  const Cost background = *chosen.background;
  const size_t count = rows.costs.size();
  ir::Table table =
      ir::Table::fromRows(sizes, background, std::move(rows.indices), std::move(rows.costs));
  // With a majority, the guess is the default. Without, the space is at most twice the rows.
  if (2 * static_cast<double>(count) < space)
    return table;
  return tableOfCosts(table.allCosts(), threads);
}

} // namespace cpc::tabulate
