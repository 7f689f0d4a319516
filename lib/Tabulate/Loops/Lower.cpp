#include "Loops/Lower.h"

#include <llvm/Support/MathExtras.h>

namespace cpc::tabulate {
namespace {

using ir::NodeId;
using ir::Op;
using ir::Type;
using staged::noStep;
using staged::Step;
using staged::StepId;
using staged::StepKind;

class Lowering {
public:
  Lowering(LoopFormula &loops, const Lookups &lookups, staged::Program &program)
      : loops(loops), lookups(lookups), dag(loops.dag), program(program),
        steps(dag.nodes().size(), noStep) {
    for (const auto &[number, stage] : llvm::enumerate(program.stages))
      stageOfAxis.resize(stage.endParam, static_cast<uint32_t>(number));
  }

  /// Makes the steps of `root`, operands first, which keeps few values alive at a time.
  StepId lower(NodeId root, uint32_t stage, Type type) {
    const auto isMissing = [&](NodeId id) { return steps[id] == noStep && !dag[id].isConstant(); };
    if (isMissing(root))
      pending.push_back(root);
    while (!pending.empty()) {
      const NodeId id = pending.back();
      const auto lookup = lookups.find(id);
      const ArrayRef<NodeId> inputs =
          lookup == lookups.end() ? dag[id].inputs() : ArrayRef(lookup->second.index);
      if (const auto *missing = llvm::find_if(inputs, isMissing); missing != inputs.end()) {
        pending.push_back(*missing);
      } else {
        steps[id] = lowerNode(id);
        pending.pop_back();
      }
    }
    return operand(root, stage, type);
  }

private:
  Step stepFor(NodeId id, StepKind kind, uint32_t stage, Type type) const {
    Step step;
    step.kind = kind;
    step.type = type;
    step.stage = stage;
    step.value = dag[id].value;
    step.lo = dag.range(id).lo;
    step.hi = dag.range(id).hi;
    return step;
  }

  StepId append(Step step) {
    // The first stage runs once, so it has nothing to hoist.
    const auto isSetup = [&](StepId input) { return program.steps[input].isSetup; };
    step.isSetup = step.inputs().empty() || (step.kind != StepKind::Splat && step.stage != 0 &&
                                             llvm::all_of(step.inputs(), isSetup));
    for (const StepId input : step.inputs())
      program.steps[input].escapes |=
          step.kind == StepKind::Splat || isSetup(input) != step.isSetup;
    const auto id = static_cast<StepId>(program.steps.size());
    staged::Stage &stage = program.stages[step.stage];
    (step.isSetup ? stage.setup : stage.body).push_back(id);
    program.steps.push_back(step);
    return id;
  }

  /// The type in which node `id` is computed.
  Type computeType(NodeId id) const {
    const ir::Node &node = dag[id];
    if (infoOf(node.op).rule == ir::TypeRule::Logic)
      return Type::Bool;
    if (infoOf(node.op).rule == ir::TypeRule::Real)
      return Type::Real;
    Type type = std::max(Type::I8, dag.type(id));
    for (const NodeId input : node.inputs())
      type = std::max(type, dag.type(input));
    // Narrowing a value only to compare it with a constant costs more than it saves, and hides
    // `x % m == r` from LLVM, which tests that without dividing.
    if (infoOf(node.op).rule == ir::TypeRule::Compare && dag[node.operands[1]].isConstant())
      type = std::max(type, program.steps[steps[node.operands[0]]].type);
    return type;
  }

  StepId lowerNode(NodeId id) {
    const ir::Node &node = dag[id];
    const uint32_t stage = stageOfAxis[loops.reach(id).end - 1];
    if (node.op == Op::Param)
      return append(stepFor(id, StepKind::Param, stage, std::max(Type::I8, dag.type(id))));
    if (const auto lookup = lookups.find(id); lookup != lookups.end()) {
      Step step = stepFor(id, StepKind::Lookup, stage, Type::Real);
      const ArrayRef<double> values = lookup->second.values;
      const auto [start, isNew] =
          tableStarts.try_emplace({values.data(), values.size()}, program.tables.size());
      if (isNew)
        llvm::append_range(program.tables, values);
      step.value = static_cast<double>(start->second);
      step.operands[0] = operand(lookup->second.index, stage, Type::I32);
      return append(step);
    }

    const Type type = computeType(id);
    const bool isWholeMod =
        node.op == Op::Mod && type == Type::Real &&
        llvm::all_of(node.inputs(), [&](NodeId input) { return dag.isInteger(input); });
    Step step = stepFor(id, isWholeMod ? StepKind::WholeMod : StepKind::Compute, stage,
                        infoOf(node.op).rule == ir::TypeRule::Compare ? Type::Bool : type);
    step.op = node.op;
    for (const auto [index, input] : llvm::enumerate(node.inputs()))
      step.operands[index] =
          operand(input, stage, node.op == Op::Select && index == 0 ? Type::Bool : type);
    return append(step);
  }

  /// The value of node `id` as a step of `stage` with `type`.
  StepId operand(NodeId id, uint32_t stage, Type type) {
    const StepId own = steps[id];
    if (own != noStep && program.steps[own].stage == stage && program.steps[own].type == type)
      return own;
    const auto key = std::pair(id, (stage << 3) | static_cast<uint32_t>(type));
    if (const auto found = adapted.find(key); found != adapted.end())
      return found->second;

    Step step = stepFor(id, StepKind::Constant, stage, type);
    if (own != noStep) {
      const uint32_t home = program.steps[own].stage;
      step.kind = home == stage ? StepKind::Convert : StepKind::Splat;
      step.operands[0] = home == stage ? own : operand(id, home, type);
    }
    return adapted[key] = append(step);
  }

  LoopFormula &loops;
  const Lookups &lookups;
  const analysis::Simplifier &dag;
  staged::Program &program;
  std::vector<uint32_t> stageOfAxis;
  std::vector<StepId> steps;
  std::vector<NodeId> pending;
  llvm::SmallDenseMap<std::pair<const double *, size_t>, size_t> tableStarts;
  llvm::SmallDenseMap<std::pair<NodeId, uint32_t>, StepId, 16> adapted;
};

/// Gives each step its place. One that does not escape gives it back after its last use, which
/// keeps a long formula in the cache.
void layOutFrame(staged::Program &program) {
  const auto allocate = [&](size_t bytes) {
    return std::exchange(program.frameSize,
                         program.frameSize + llvm::alignTo(bytes, staged::laneGroup));
  };
  allocate(program.stages.size() * sizeof(uint32_t));
  std::vector<StepId> lastUser(program.steps.size(), noStep);
  for (const auto &[id, step] : llvm::enumerate(program.steps))
    for (const StepId input : step.inputs())
      lastUser[input] = static_cast<StepId>(id);

  for (staged::Stage &stage : program.stages) {
    std::array<SmallVector<size_t>, static_cast<size_t>(Type::Real) + 1> freeByType;
    for (const StepId id : llvm::concat<const StepId>(stage.setup, stage.body)) {
      Step &step = program.steps[id];
      auto &free = freeByType[static_cast<size_t>(step.type)];
      const size_t groupBytes =
          step.type == Type::Bool ? sizeof(uint64_t) : staged::laneGroup * bytesOf(step.type);
      step.offset = step.escapes || free.empty() ? allocate(stage.laneGroups() * groupBytes)
                                                 : free.pop_back_val();
      for (const StepId input : step.inputs()) {
        const Step &source = program.steps[input];
        if (source.escapes || lastUser[input] != id)
          continue;
        lastUser[input] = noStep;
        freeByType[static_cast<size_t>(source.type)].push_back(source.offset);
      }
    }
  }
}

} // namespace

staged::Program lower(LoopFormula &loops, const Lookups &lookups, ArrayRef<Axis> axes,
                      ArrayRef<Cut> cuts, uint32_t maxLanes) {
  CPC_ASSERT(cuts.back().end == axes.size(), "the stages cover all axes");
  staged::Program program;
  program.steps.reserve(loops.dag.nodes().size());
  uint32_t first = 0;
  for (const Cut &cut : cuts) {
    staged::Stage &stage = program.stages.emplace_back();
    stage.firstParam = std::exchange(first, cut.end);
    stage.endParam = cut.end;
    for (const Axis &axis : axes.slice(stage.firstParam, stage.endParam - stage.firstParam))
      stage.tuples *= axis.size();
    stage.lanes = static_cast<uint32_t>(std::min<uint64_t>(stage.tuples, maxLanes));
  }

  Lowering lowering(loops, lookups, program);
  const auto lowerResult = [&](NodeId root, size_t stage, Type type) {
    const StepId id = lowering.lower(root, static_cast<uint32_t>(stage), type);
    program.steps[id].escapes = true;
    return id;
  };
  for (const auto &[stage, cut] : llvm::enumerate(cuts))
    if (cut.guard != ir::noNode)
      program.stages[stage].guard = lowerResult(cut.guard, stage, Type::Bool);
  program.cost = lowerResult(loops.cost, cuts.size() - 1,
                             std::clamp(loops.dag.type(loops.cost), Type::I8, Type::I64));
  layOutFrame(program);
  verify(program);
  return program;
}

} // namespace cpc::tabulate
