#include "Plan.h"

#include "AxisChoice.h"
#include "Enumerate.h"
#include "Guards.h"
#include "Lower.h"

namespace cpc::tabulate {
namespace {

using namespace cost;
using ir::NodeId;

/// Whether hoisting would save less than planning it takes. Conditions cost almost nothing per
/// lane, so a formula made of them suits a wider stage.
bool suitsOneStage(const ir::Formula &formula, ArrayRef<Axis> axes) {
  double space = 1;
  for (const Axis &axis : axes)
    space *= axis.size();
  double weight = 0;
  for (const ir::Node &node : formula.nodes)
    weight += infoOf(node.op).rule == ir::TypeRule::Logic ? logicShare : 1;
  return space <= widestStage &&
         space * weight <= wideStage * static_cast<double>(formula.nodes.size());
}

bool isHopeless(const Plan &plan) {
  return plan.program.steps.size() > hugeProgramSteps && !(plan.seconds < unreachableSeconds);
}

/// Makes programs for one order of the axes.
class Planner {
public:
  Planner(const Task &task, std::vector<Axis> axes)
      : task(task), axes(std::move(axes)), isFlat(suitsOneStage(task.formula, this->axes)),
        loops(task.formula, task.ub, this->axes, !isFlat), lookups(findLookups(loops, this->axes)),
        maxLanes(static_cast<uint32_t>(std::clamp<size_t>(
            std::bit_floor((isFlat ? flatFrameCells : frameCells) / task.formula.nodes.size()),
            staged::laneGroup, widestStage))),
        guards(this->axes.size() + 1, ir::noNode) {}

  Plan everyCost() { return chooseEngine(std::nullopt); }

  Plan search(NodeId rowCondition, ir::Cost background) {
    condition = loops.dag.make(ir::Op::And, loops.isInDomain, rowCondition);
    std::vector<uint32_t> depths;
    for (const Cut &cut : cutStages(staged::laneGroup, staged::laneGroup))
      depths.push_back(cut.end);
    depths.pop_back();
    for (const auto [depth, guard] : llvm::zip_equal(depths, guardsFor(loops, condition, depths)))
      if (!loops.dag[guard].is(1))
        guards[depth] = guard;
    guards.back() = condition;

    // Every guard is tried with a stage of its own, to see which of them prune.
    Plan finest = make(cutStages(staged::laneGroup, staged::laneGroup), background);
    if (isHopeless(finest))
      return finest;
    for (const auto [stage, rate] :
         llvm::zip(ArrayRef(finest.program.stages).drop_back(), finest.estimate.passRates))
      if (rate > (task.givesKeys ? uselessKeyPassRate : uselessPassRate))
        guards[stage.endParam] = ir::noNode;
    return chooseEngine(background);
  }

  Plan searchBesides(ir::Cost background) {
    return search(loops.differsFrom(background), background);
  }

  Plan searchWithoutGuards(ir::Cost background) {
    guards.back() = condition = loops.differsFrom(background);
    return chooseEngine(background);
  }

  Plan searchForInvalid() {
    return search(loops.dag.make(ir::Op::Eq, loops.cost, loops.dag.constant(ir::invalidCost)), 0);
  }

  bool shave(MutableArrayRef<Axis> narrowed) const {
    return tabulate::shave(loops, condition, narrowed);
  }
  std::vector<Axis> decisiveOrder() const {
    return tabulate::decisiveOrder(loops, condition, axes);
  }

private:
  /// Groups consecutive axes into stages, each of which is one vector loop over all their tuples.
  /// Wide stages keep the vector unit busy, but a guard can only prune between two stages. So, from
  /// the innermost axis out, a stage takes in axes until it meets a guard or would exceed `width`
  /// lanes. The last stage stops as soon as it has `lastWidth`, and a stage too narrow to fill half
  /// a vector may take in even a wide axis.
  ///
  /// Five axes a to e of 10 values each, with a guard after b, and a width of 4096:
  ///   [a b] guard [c d e]      100 lanes, and 1000 for each that passes
  /// With a lastWidth of 48, the work on c alone is hoisted too:
  ///   [a b] guard [c] [d e]
  std::vector<Cut> cutStages(uint32_t width, uint32_t lastWidth) const {
    const auto count = static_cast<uint32_t>(axes.size());
    std::vector<Cut> cuts{{count, guards[count]}};
    uint64_t lanes = 1;
    for (uint32_t end = count; end > 0; --end) {
      const uint64_t merged = lanes * axes[end - 1].size();
      const bool isNarrow = lanes < staged::laneGroup / 2 && width > staged::laneGroup;
      const bool wantsMore = guards[end] == ir::noNode && (cuts.size() > 1 || lanes < lastWidth) &&
                             merged <= std::min(isNarrow ? widestStage : width, maxLanes);
      if (lanes > 1 && !wantsMore && (merged > staged::laneGroup || guards[end] != ir::noNode)) {
        cuts.push_back({end, guards[end]});
        lanes = 1;
      }
      lanes *= axes[end - 1].size();
    }
    std::ranges::reverse(cuts);
    return cuts;
  }

  std::string textOf(NodeId id) const {
    constexpr size_t width = 160;
    return describeNode(
        loops.dag.nodes(), id, [&](uint32_t axis) { return nameOf(axes[axis], task); }, width);
  }

  Plan make(ArrayRef<Cut> cuts, std::optional<ir::Cost> background) {
    addElements(loops.dag, lookups);
    Plan plan{axes, lower(loops, lookups, axes, cuts, maxLanes), {}, background};
    for (const Cut &cut : task.options.showPlan ? cuts : std::nullopt)
      plan.guardTexts.push_back(cut.guard == ir::noNode ? "" : textOf(cut.guard));
    plan.estimate = estimateUnpruned(plan.program);
    if (background) {
      // As many probes as take about a millisecond, within reason.
      const double probes = negligibleSeconds / probeSeconds(plan.program);
      plan.estimate =
          probe(plan.program, axes, static_cast<unsigned>(std::clamp(probes, 8.0, 200.0)));
    }
    for (const auto &[stage, runs] : llvm::zip_equal(plan.program.stages, plan.estimate.runs))
      plan.seconds += runs * interpreterSeconds(plan.program, stage);
    return plan;
  }

  /// Hands to the JIT each stage that repays its compile, or with --engine=jit, every stage.
  void compileStages(Plan &plan) const {
    plan.seconds = 0;
    for (const auto &[index, stage] : llvm::enumerate(plan.program.stages)) {
      const double interpreted =
          plan.estimate.runs[index] * interpreterSeconds(plan.program, stage);
      const double native = plan.estimate.runs[index] * kernelSeconds(plan.program, stage);
      const double compiling = compileSeconds(stage);
      const bool compiles =
          native + compiling < interpreted ||
          (task.options.engine == Engine::Jit && compiling < longestCompileSeconds);
      plan.seconds += compiles ? native : interpreted;
      plan.compileSeconds += compiles ? compiling : 0;
      if (compiles)
        plan.compiledStages.push_back(index);
    }
    // The other threads wait while LLVM starts.
    if (!plan.compiledStages.empty())
      plan.compileSeconds += jitStartSeconds * task.options.threads;
  }

  Plan chooseEngine(std::optional<ir::Cost> background) {
    const Engine engine = task.options.engine;
    const uint32_t width = isFlat ? widestStage : wideStage;
    Plan interpreted = make(cutStages(width, width), background);
    if (engine == Engine::Interpreter ||
        (engine == Engine::Auto && interpreted.seconds < jitStartSeconds))
      return interpreted;

    Plan compiled =
        make(cutStages(wideStage, task.givesKeys ? wideStage : kernelLastStage), background);
    compileStages(compiled);
    return engine == Engine::Jit || compiled.compileSeconds + compiled.seconds < interpreted.seconds
               ? compiled
               : interpreted;
  }

  const Task &task;
  std::vector<Axis> axes;
  bool isFlat;
  LoopFormula loops;
  Lookups lookups;
  uint32_t maxLanes;
  NodeId condition = ir::noNode;
  /// By the number of axes that are fixed.
  std::vector<NodeId> guards;
};

double totalSeconds(const Plan &plan) {
  return plan.seconds + plan.compileSeconds + (plan.isOrdered() ? 0 : plan.rows() * sortRowSeconds);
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
  plan.seconds += plan.estimate.rows * probeKeySeconds;
  return plan;
}

std::optional<Plan> planSieve(const Task &task, const Equation &equation) {
  const bool always = task.options.strategy == Strategy::AlwaysSieve;
  const double keys = equation.indexed.space();
  const bool mayPay = !task.alwaysSearches() && keys <= maxSievedKeys &&
                      equation.probed.space() > std::max(quicklyProbed, probesPerSievedKey * keys);
  if (task.options.engine == Engine::Jit || (!always && !mayPay))
    return std::nullopt;
  auto sieve = findSieve(equation, [&] { return enumerateKeys(equation.indexed, 1); }, always);
  if (!sieve)
    return std::nullopt;
  Plan plan;
  for (const uint32_t param : llvm::concat<uint32_t>(sieve->outer.params, sieve->inner.params))
    plan.axes.push_back({param, equation.probed.key.params[param], {}});
  plan.seconds = sieve->seconds;
  plan.sieve = std::make_shared<const Sieve>(std::move(*sieve));
  return plan;
}

Plan planJoin(const Task &task, Equation given) {
  const auto equation = std::make_shared<const Equation>(std::move(given));
  std::optional<Plan> best = planSieve(task, *equation);
  if (!best || (best->seconds > quickJoinSeconds && !task.alwaysSearches())) {
    Plan probes = planProbes(task, equation->probed);
    if (!best || probes.seconds + probes.compileSeconds < best->seconds)
      best = std::move(probes);
  }
  Plan plan = std::move(*best);
  plan.seconds += secondsBesidesScan(*equation);
  plan.equation = equation;
  return plan;
}

} // namespace

bool Plan::isOrdered() const { return unorderedColumns(SIZE_MAX) == 0; }

size_t Plan::unorderedColumns(size_t arity) const {
  if (!std::ranges::is_sorted(axes, {}, &Axis::rank) ||
      llvm::any_of(axes, [](const Axis &axis) { return axis.shuffled; }))
    return arity;
  return !equation || equation->indexed.params.front() > equation->probed.params.back()
             ? 0
             : equation->indexed.params.back() + 1;
}

Plan planEveryCost(const Task &task) {
  return Planner(task, naturalAxes(task.formula)).everyCost();
}

Plan planSmallSpace(const Task &task) {
  Plan plan;
  if (task.options.engine != Engine::Jit)
    plan.truthTable = TruthTable::of(task.formula, task.ub);
  if (!plan.truthTable)
    return planEveryCost(task);
  plan.estimate.rows = ir::spaceOf(ir::sizesOf(task.formula.params));
  plan.seconds = plan.rows() * static_cast<double>(plan.truthTable->size()) * patternBitSeconds;
  return plan;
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
  std::optional<Plan> join;
  if (equation && secondsBesidesScan(*equation) < unreachableSeconds)
    join = planJoin(task, std::move(*equation));
  if (join)
    join->background = background;
  // Where the matches are the rows, and most of the work, no scan can do much better.
  const bool isNearBest =
      join && !join->equation->rest && join->seconds < 2 * join->equation->matches * matchSeconds;
  if (join && (isNearBest || task.alwaysSearches() || join->seconds < quickJoinSeconds))
    return std::move(*join);
  Plan scan = planScan(task, background);
  return join && totalSeconds(*join) < totalSeconds(scan) + (scan.rows() * storeRowSeconds)
             ? std::move(*join)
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
