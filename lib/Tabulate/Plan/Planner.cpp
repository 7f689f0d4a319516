#include "Plan/Planner.h"

#include "Prune/AxisChoice.h"
#include "Prune/Guards.h"

namespace cpc::tabulate {

using namespace cost;
using ir::NodeId;

/// Whether hoisting would save less than planning it takes. Conditions cost almost nothing per
/// lane, so a formula made of them suits a wider stage.
static bool suitsOneStage(const ir::Formula &formula, ArrayRef<Axis> axes) {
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
  return std::get<Stages>(plan.method).program.steps.size() > hugeProgramSteps &&
         !(plan.seconds < unreachableSeconds);
}

Planner::Planner(const Task &task, std::vector<Axis> axes)
    : task(task), axes(std::move(axes)), isFlat(suitsOneStage(task.formula, this->axes)),
      loops(task.formula, task.ub, this->axes, !isFlat), lookups(findLookups(loops, this->axes)),
      maxLanes(static_cast<uint32_t>(std::clamp<size_t>(
          std::bit_floor((isFlat ? flatFrameCells : frameCells) / task.formula.nodes.size()),
          staged::laneGroup, widestStage))),
      guards(this->axes.size() + 1, ir::noNode) {}

Plan Planner::everyCost() { return chooseEngine(std::nullopt); }

Plan Planner::search(NodeId rowCondition, ir::Cost background) {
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
  const auto &tried = std::get<Stages>(finest.method);
  for (const auto [stage, rate] :
       llvm::zip(ArrayRef(tried.program.stages).drop_back(), tried.estimate.passRates))
    if (rate > (task.givesKeys ? uselessKeyPassRate : uselessPassRate))
      guards[stage.endParam] = ir::noNode;
  return chooseEngine(background);
}

Plan Planner::searchBesides(ir::Cost background) {
  return search(loops.differsFrom(background), background);
}

Plan Planner::searchWithoutGuards(ir::Cost background) {
  guards.back() = condition = loops.differsFrom(background);
  return chooseEngine(background);
}

Plan Planner::searchForInvalid() {
  return search(loops.dag.make(ir::Op::Eq, loops.cost, loops.dag.constant(ir::invalidCost)), 0);
}

bool Planner::shave(MutableArrayRef<Axis> narrowed) const {
  return tabulate::shave(loops, condition, narrowed);
}

std::vector<Axis> Planner::decisiveOrder() const {
  return tabulate::decisiveOrder(loops, condition, axes);
}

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
std::vector<Cut> Planner::cutStages(uint32_t width, uint32_t lastWidth) const {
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

std::string Planner::textOf(NodeId id) const {
  constexpr size_t width = 160;
  return describeNode(
      loops.dag.nodes(), id, [&](uint32_t axis) { return nameOf(axes[axis], task); }, width);
}

Plan Planner::make(ArrayRef<Cut> cuts, std::optional<ir::Cost> background) {
  addElements(loops.dag, lookups);
  Stages stages{lower(loops, lookups, axes, cuts, maxLanes)};
  for (const Cut &cut : task.options.showPlan ? cuts : std::nullopt)
    stages.guardTexts.push_back(cut.guard == ir::noNode ? "" : textOf(cut.guard));
  stages.estimate = estimateUnpruned(stages.program);
  if (background) {
    // As many probes as take about a millisecond, within reason.
    const double probes = negligibleSeconds / probeSeconds(stages.program);
    stages.estimate =
        probe(stages.program, axes, static_cast<unsigned>(std::clamp(probes, 8.0, 200.0)));
  }
  double seconds = 0;
  for (const auto &[stage, runs] : llvm::zip_equal(stages.program.stages, stages.estimate.runs))
    seconds += runs * interpreterSeconds(stages.program, stage);
  const double rows = stages.estimate.rows;
  return {std::move(stages), axes, background, rows, seconds};
}

/// Hands to the JIT each stage that repays its compile, or with --engine=jit, every stage.
void Planner::compileStages(Plan &plan) const {
  auto &[program, estimate, compiled, guardTexts] = std::get<Stages>(plan.method);
  plan.seconds = 0;
  for (const auto &[index, stage] : llvm::enumerate(program.stages)) {
    const double interpreted = estimate.runs[index] * interpreterSeconds(program, stage);
    const double native = estimate.runs[index] * kernelSeconds(program, stage);
    const double compiling = compileSeconds(stage);
    const bool compiles = native + compiling < interpreted ||
                          (task.options.engine == Engine::Jit && compiling < longestCompileSeconds);
    plan.seconds += compiles ? native : interpreted;
    plan.compileSeconds += compiles ? compiling : 0;
    if (compiles)
      compiled.push_back(index);
  }
  // The other threads wait while LLVM starts.
  if (!compiled.empty())
    plan.compileSeconds += jitStartSeconds * task.options.threads;
}

Plan Planner::chooseEngine(std::optional<ir::Cost> background) {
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

} // namespace cpc::tabulate
