#include "Plan/Plan.h"

#include "Enumerate/Enumerate.h"
#include "Plan/Planner.h"
#include "Prune/AxisChoice.h"

namespace cpc::tabulate {
namespace {

using namespace cost;

double totalSeconds(const Plan &plan) {
  return plan.seconds + plan.compileSeconds + (plan.isOrdered() ? 0 : plan.rows * sortRowSeconds);
}

bool mayBeInvalid(const Task &task) {
  const LoopFormula loops(task.formula, task.ub, naturalAxes(task.formula), false);
  return loops.dag.range(loops.cost).lo == ir::invalidCost;
}

/// No tuple is a row, so any one tuple gives the same answer as all.
void keepOneTuple(MutableArrayRef<Axis> axes) {
  for (Axis &axis : axes)
    axis.subset = {0};
}

/// Tries every tuple that guards cannot rule out.
Plan planScan(const Task &task, ir::Cost background) {
  const double quickEnough = task.alwaysSearches() ? 0 : negligibleSeconds;
  // The first bad tuple can be found early only in tuple order.
  const bool keepsOrder = mayBeInvalid(task);
  std::vector<Axis> axes = digitAxes(task.formula, keepsOrder);
  // The guards of a long sum take long to make, so what it rules out by itself goes first.
  if (axes.size() > manyAxes || task.alwaysSearches()) {
    LoopFormula loops(task.formula, task.ub, axes, false);
    if (!shaveBySums(loops, loops.differsFrom(background), axes))
      keepOneTuple(axes);
  }
  std::optional<Planner> planner(std::in_place, task, axes);
  Plan best = planner->searchBesides(background);
  if (best.seconds < quickEnough || isHopeless(best))
    return best;

  if (!planner->shave(axes))
    keepOneTuple(axes);
  if (!std::ranges::equal(axes, best.axes, {}, &Axis::size, &Axis::size)) {
    planner.emplace(task, axes);
    best = planner->searchBesides(background);
  }
  if (best.seconds < quickEnough || keepsOrder)
    return best;

  axes = planner->decisiveOrder();
  if (std::ranges::is_sorted(axes, {}, &Axis::rank))
    return best;
  Plan reordered = Planner(task, axes).searchBesides(background);
  return task.alwaysSearches() || reorderingGain * totalSeconds(reordered) < totalSeconds(best)
             ? reordered
             : best;
}

double secondsBesidesScan(const Equation &equation) {
  return (equation.indexed.space() * indexTupleSeconds) + (equation.matches * matchSeconds);
}

/// Computes the key of every probed tuple that guards cannot rule out.
Plan planProbes(const Task &task, const Side &probed) {
  Task side{probed.key, std::nullopt, task.options, {}, true};
  for (const uint32_t param : task.names.empty() ? std::nullopt : ArrayRef(probed.params))
    side.names.push_back(task.names[param]);
  Plan plan = probed.space() <= quicklyProbed && !task.alwaysSearches()
                  ? Planner(side, naturalAxes(side.formula)).searchWithoutGuards(ir::forbidden)
                  : planScan(side, ir::forbidden);
  plan.seconds += plan.rows * probeKeySeconds;
  return plan;
}

/// Where few tuples of a side have a key, pruning tells their number better than a sample does.
Plan withRareKeysCounted(const Task &task, Plan join) {
  Equation &equation = std::get<Join>(join.method).equation;
  constexpr double fewMatches = 1e3;
  for (const Side *side : {&equation.probed, &equation.indexed}) {
    if (!side->supposedKeys || equation.matches < fewMatches)
      continue;
    Options quiet = task.options;
    quiet.showPlan = nullptr;
    const double keys = planScan({side->key, std::nullopt, quiet}, ir::forbidden).rows;
    equation.matches *= std::min(1.0, (keys + 1) / *side->supposedKeys);
  }
  join.rows = equation.matches;
  return join;
}

std::optional<Sieve> chooseSieve(const Task &task, const Equation &equation) {
  const bool always = task.options.strategy == Strategy::AlwaysSieve;
  const double keys = equation.indexed.space();
  const bool mayPay = !task.alwaysSearches() && keys <= maxSievedKeys &&
                      equation.probed.space() > std::max(quicklyProbed, probesPerSievedKey * keys);
  if (task.options.engine == Engine::Jit || (!always && !mayPay))
    return std::nullopt;
  return findSieve(equation, [&] { return enumerateKeys(equation.indexed, 1); }, always);
}

Plan joinBySieve(Equation equation, Sieve sieve) {
  std::vector<Axis> axes;
  for (const uint32_t param : llvm::concat<uint32_t>(sieve.outer.params, sieve.inner.params))
    axes.push_back({param, equation.probed.key.params[param], {}});
  const double rows = equation.matches;
  const double seconds = sieve.seconds + secondsBesidesScan(equation);
  return {Join{std::move(equation), std::move(sieve)}, std::move(axes), std::nullopt, rows,
          seconds};
}

Plan planJoin(const Task &task, Equation equation) {
  std::optional<Sieve> sieve = chooseSieve(task, equation);
  if (sieve && (sieve->seconds <= quickJoinSeconds || task.alwaysSearches()))
    return joinBySieve(std::move(equation), std::move(*sieve));
  Plan plan = planProbes(task, equation.probed);
  if (sieve && sieve->seconds <= plan.seconds + plan.compileSeconds)
    return joinBySieve(std::move(equation), std::move(*sieve));
  plan.rows = equation.matches;
  plan.seconds += secondsBesidesScan(equation);
  plan.method = Join{std::move(equation), std::move(std::get<Stages>(plan.method))};
  return plan;
}

} // namespace

const Stages *Plan::stages() const {
  const auto *join = std::get_if<Join>(&method);
  return join ? std::get_if<Stages>(&join->probes) : std::get_if<Stages>(&method);
}

double Plan::stagedWork() const {
  return stages() ? modelledWork(stages()->program, stages()->estimate) : 0;
}

bool Plan::isOrdered() const { return unorderedColumns(SIZE_MAX) == 0; }

size_t Plan::unorderedColumns(size_t arity) const {
  if (!std::ranges::is_sorted(axes, {}, &Axis::rank) ||
      llvm::any_of(axes, [](const Axis &axis) { return axis.shuffled; }))
    return arity;
  const auto *join = std::get_if<Join>(&method);
  return !join || join->equation.indexed.params.front() > join->equation.probed.params.back()
             ? 0
             : join->equation.indexed.params.back() + 1;
}

Plan planEveryCost(const Task &task) {
  return Planner(task, naturalAxes(task.formula)).everyCost();
}

Plan planSmallSpace(const Task &task) {
  auto table =
      task.options.engine == Engine::Jit ? std::nullopt : TruthTable::of(task.formula, task.ub);
  if (!table)
    return planEveryCost(task);
  const double rows = ir::spaceOf(ir::sizesOf(task.formula.params));
  const double seconds = rows * static_cast<double>(table->size()) * patternBitSeconds;
  return {.method = std::move(*table), .rows = rows, .seconds = seconds};
}

Plan planSearch(const Task &task, ir::Cost background) {
  const auto findOne = [&] {
    auto equation = findEquation(task.formula, task.ub, background);
    // So many would be refused, and a scan gives the better count for that.
    const bool isHopeless = equation && !equation->rest &&
                            equation->matches > 4 * static_cast<double>(task.options.limits.tuples);
    return isHopeless ? std::nullopt : equation;
  };
  auto equation = task.options.strategy == Strategy::AlwaysSearch ? std::nullopt : findOne();
  if (!equation || !(secondsBesidesScan(*equation) < unreachableSeconds))
    return planScan(task, background);
  const bool matchesAreRows = !equation->rest;
  Plan join = planJoin(task, std::move(*equation));
  join.background = background;
  // Where the matches are the rows, and most of the work, no scan can do much better.
  const bool isNearBest = matchesAreRows && join.seconds < 2 * join.rows * matchSeconds;
  if (isNearBest || task.alwaysSearches() || join.seconds < quickJoinSeconds)
    return withRareKeysCounted(task, std::move(join));
  Plan scan = planScan(task, background);
  return totalSeconds(join) < totalSeconds(scan) + (scan.rows * storeRowSeconds)
             ? withRareKeysCounted(task, std::move(join))
             : std::move(scan);
}

Plan planSearchForInvalid(const Task &task) {
  return Planner(task, digitAxes(task.formula, true)).searchForInvalid();
}

unsigned costWidth(const Task &task) {
  const LoopFormula loops(task.formula, task.ub, naturalAxes(task.formula), false);
  return bytesOf(loops.dag.type(loops.cost));
}

} // namespace cpc::tabulate
