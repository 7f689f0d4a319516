#include "Plan.h"

#include "Axes.h"
#include "Bounds.h"
#include "Lower.h"

namespace cpc::tabulate {
namespace {

using ir::NodeId;

/// Stages this wide amortise the interpreter's dispatch and still fit the first-level cache.
constexpr uint32_t wideStage = 4096;
/// One axis is sliced only above this.
constexpr uint32_t widestStage = 1 << 16;
/// A search that is quicker than this is not worth planning twice.
constexpr double negligibleSeconds = 1e-3;

/// Whether hoisting would save less than planning it takes. Conditions cost almost nothing per
/// lane, so a formula made of them suits a wider stage.
bool suitsOneStage(const ir::Formula &formula, ArrayRef<Axis> axes) {
  constexpr double logicShare = 1.0 / 16;
  double space = 1;
  for (const Axis &axis : axes)
    space *= axis.size();
  double weight = 0;
  for (const ir::Node &node : formula.nodes)
    weight += infoOf(node.op).rule == ir::TypeRule::Logic ? logicShare : 1;
  return space <= widestStage &&
         space * weight <= wideStage * static_cast<double>(formula.nodes.size());
}

/// Each further plan for a huge formula takes seconds, and none would bring it within reach.
bool isHopeless(const Plan &plan) {
  return plan.program.steps.size() > 20'000 && !(plan.seconds < 1e15);
}

/// Makes programs for one order of the axes.
class Planner {
public:
  Planner(const Task &task, std::vector<Axis> axes)
      : task(task), axes(std::move(axes)), isFlat(suitsOneStage(task.formula, this->axes)),
        expression(task.formula, task.ub, this->axes, !isFlat),
        lookups(findLookups(expression, this->axes)),
        // In a huge formula, most steps may need a place of their own in the frame.
        maxLanes(static_cast<uint32_t>(std::clamp<size_t>(
            std::bit_floor((size_t{1} << (isFlat ? 25 : 22)) / task.formula.nodes.size()),
            jit::laneGroup, widestStage))),
        guards(this->axes.size() + 1, ir::noNode) {}

  Plan everyCost() { return chooseEngine(std::nullopt); }

  Plan search(NodeId rowCondition, ir::Cost background) {
    condition = expression.dag.make(ir::Op::And, expression.isInDomain, rowCondition);
    std::vector<uint32_t> depths;
    for (const Cut &cut : cutStages(jit::laneGroup, jit::laneGroup))
      depths.push_back(cut.end);
    depths.pop_back();
    for (const auto [depth, guard] :
         llvm::zip_equal(depths, guardsFor(expression, condition, depths)))
      if (!expression.dag[guard].is(1))
        guards[depth] = guard;
    guards.back() = condition;

    // A guard that lets nearly everything through only costs time, and keeps its stages apart.
    constexpr double uselessPassRate = 0.95;
    Plan finest = make(cutStages(jit::laneGroup, jit::laneGroup), background);
    if (isHopeless(finest))
      return finest;
    for (const auto [stage, rate] :
         llvm::zip(ArrayRef(finest.program.stages).drop_back(), finest.estimate.passRates))
      if (rate > uselessPassRate)
        guards[stage.endParam] = ir::noNode;
    return chooseEngine(background);
  }

  Plan searchBesides(ir::Cost background) {
    return search(expression.differsFrom(background), background);
  }

  Plan searchForInvalid() {
    return search(
        expression.dag.make(ir::Op::Eq, expression.cost, expression.dag.constant(ir::invalidCost)),
        0);
  }

  bool mayBeInvalid() const { return expression.dag.range(expression.cost).lo == ir::invalidCost; }
  bool shave(MutableArrayRef<Axis> narrowed) const {
    return tabulate::shave(expression, condition, narrowed);
  }
  std::vector<Axis> decisiveOrder() const {
    return tabulate::decisiveOrder(expression, condition, axes);
  }

private:
  /// Groups the axes from the innermost out. A stage ends at a guard, or where it would exceed
  /// `width` lanes; the last one grows only until it has `lastWidth`.
  std::vector<Cut> cutStages(uint32_t width, uint32_t lastWidth) const {
    const auto count = static_cast<uint32_t>(axes.size());
    std::vector<Cut> cuts{{count, guards[count]}};
    uint64_t lanes = 1;
    for (uint32_t end = count; end > 0; --end) {
      const uint64_t merged = lanes * axes[end - 1].size();
      const bool isNarrow = lanes < jit::laneGroup / 2 && width > jit::laneGroup;
      const bool wantsMore = guards[end] == ir::noNode && (cuts.size() > 1 || lanes < lastWidth) &&
                             merged <= std::min(isNarrow ? widestStage : width, maxLanes);
      if (lanes > 1 && !wantsMore && (merged > jit::laneGroup || guards[end] != ir::noNode)) {
        cuts.push_back({end, guards[end]});
        lanes = 1;
      }
      lanes *= axes[end - 1].size();
    }
    std::ranges::reverse(cuts);
    return cuts;
  }

  Plan make(ArrayRef<Cut> cuts, std::optional<ir::Cost> background) {
    Plan plan{axes, lower(expression, lookups, axes, cuts, maxLanes), {}, background};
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
    // Past this, LLVM would take minutes, so even --engine=jit interprets.
    constexpr double hopelessSeconds = 20;
    plan.seconds = 0;
    for (const auto &[index, stage] : llvm::enumerate(plan.program.stages)) {
      const double interpreted =
          plan.estimate.runs[index] * interpreterSeconds(plan.program, stage);
      const double native = plan.estimate.runs[index] * kernelSeconds(plan.program, stage);
      const double compiling = compileSeconds(stage);
      const bool compiles = native + compiling < interpreted ||
                            (task.options.engine == Engine::Jit && compiling < hopelessSeconds);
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

    // A kernel has no dispatch to amortise, and a short last stage leaves more to hoist.
    Plan compiled = make(cutStages(wideStage, 3 * jit::laneGroup / 4), background);
    compileStages(compiled);
    return engine == Engine::Jit || compiled.compileSeconds + compiled.seconds < interpreted.seconds
               ? compiled
               : interpreted;
  }

  const Task &task;
  std::vector<Axis> axes;
  bool isFlat;
  Expression expression;
  Lookups lookups;
  uint32_t maxLanes;
  NodeId condition = ir::noNode;
  /// By the number of axes that are fixed.
  std::vector<NodeId> guards;
};

double totalSeconds(const Plan &plan) {
  constexpr double sortSecondsPerRow = 300e-9;
  return plan.seconds + plan.compileSeconds +
         (plan.isOrdered() ? 0 : plan.estimate.rows * sortSecondsPerRow);
}

} // namespace

bool Plan::isOrdered() const { return std::ranges::is_sorted(axes, {}, &Axis::rank); }

Plan planEveryCost(const Task &task) {
  return Planner(task, naturalAxes(task.formula)).everyCost();
}

Plan planSearch(const Task &task, ir::Cost background) {
  const double quickEnough = task.options.smallSpace == 0 ? 0 : negligibleSeconds;
  std::vector<Axis> axes = digitAxes(task.formula);
  std::optional<Planner> planner(std::in_place, task, axes);
  Plan best = planner->searchBesides(background);
  if (best.seconds < quickEnough || isHopeless(best))
    return best;

  if (!planner->shave(axes)) {
    // No tuple is a row, so any one tuple gives the same answer as all.
    for (Axis &axis : axes)
      axis.subset = {0};
  }
  if (!std::ranges::equal(axes, best.axes, {}, &Axis::size, &Axis::size)) {
    planner.emplace(task, axes);
    best = planner->searchBesides(background);
  }
  // The first bad tuple can be found early only in tuple order.
  if (best.seconds < quickEnough || planner->mayBeInvalid())
    return best;

  axes = planner->decisiveOrder();
  if (std::ranges::is_sorted(axes, {}, &Axis::rank))
    return best;
  Plan reordered = Planner(task, axes).searchBesides(background);
  // Estimates are rough, so the natural order keeps the benefit of the doubt.
  return quickEnough == 0 || 2 * totalSeconds(reordered) < totalSeconds(best) ? reordered : best;
}

Plan planSearchForInvalid(const Task &task) {
  return Planner(task, digitAxes(task.formula)).searchForInvalid();
}

unsigned costWidth(const Task &task) {
  const Expression expression(task.formula, task.ub, naturalAxes(task.formula), false);
  return bytesOf(expression.dag.type(expression.cost));
}

} // namespace cpc::tabulate
