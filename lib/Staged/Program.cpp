#include "cpc/Staged/Program.h"

namespace cpc::staged {

static void verifyOperands(const Program &program, StepId id) {
  const Step &step = program.steps[id];
  CPC_ASSERT(infoOf(step.op).rule != ir::TypeRule::Variadic, "calls have been expanded");
  CPC_ASSERT(step.op != ir::Op::Element, "an element has become a look-up");
  for (const auto [index, input] : llvm::enumerate(step.inputs())) {
    CPC_ASSERT(input < id, "operands come before their users");
    const Step &operand = program.steps[input];
    if (step.kind == StepKind::Splat) {
      CPC_ASSERT(operand.stage < step.stage && operand.escapes && operand.type == step.type,
                 "a splat reads a stored step of an outer stage");
      continue;
    }
    CPC_ASSERT(operand.stage == step.stage, "only a splat crosses stages");
    CPC_ASSERT(operand.isSetup || !step.isSetup, "the setup does not read the body");
    if (step.kind == StepKind::Compute && (step.op != ir::Op::Select || index != 0))
      CPC_ASSERT(operand.type == program.steps[step.inputs().back()].type,
                 "an operator's operands have one type");
  }
}

void verify(const Program &program) {
  for (const auto &[id, step] : llvm::enumerate(program.steps)) {
    verifyOperands(program, static_cast<StepId>(id));
    const size_t groupBytes =
        step.type == ir::Type::Bool ? laneGroup / 8 : laneGroup * bytesOf(step.type);
    CPC_ASSERT(step.offset + (program.stages[step.stage].laneGroups() * groupBytes) <=
                   program.frameSize,
               "every step fits the frame");
  }
  for (const Stage &stage : program.stages)
    CPC_ASSERT(stage.guard == noStep || program.steps[stage.guard].type == ir::Type::Bool,
               "a guard is a truth value");
  CPC_ASSERT(program.steps[program.cost].stage + 1 == program.stages.size(),
             "the cost belongs to the last stage");
}

} // namespace cpc::staged
