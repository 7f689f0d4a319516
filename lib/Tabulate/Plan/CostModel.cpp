#include "Plan/CostModel.h"

namespace cpc::tabulate::cost {
namespace {

using ir::Op;
using staged::StepKind;

constexpr double nanosecond = 1e-9;

// In nanoseconds.

/// Entering a stage: a loop over instructions, or one call of a kernel.
constexpr double interpretedRun = 15;
constexpr double kernelRun = 8;
/// One step: an indirect call, or a few instructions.
constexpr double interpretedStep = 3;
constexpr double kernelStep = 0.1;
/// One byte of one lane: through the cache, or in a register.
constexpr double interpretedByte = 0.015;
constexpr double kernelByte = 0.003;
/// One lane of a vector division, square root, rounding or gather.
constexpr double slowLane = 0.3;
/// One lane of a call to libm.
constexpr double calledLane = 10;
/// One lane of a setup step, whose data is cold, and one that is filled or picked by scalar code.
constexpr double setupLane = 0.05;
constexpr double scalarLane = 1;

/// What a lane of `op` costs on either engine, beyond moving its bytes.
double extraPerLane(Op op, ir::Type type) {
  switch (op) {
  case Op::Constant:
  case Op::Param:
  case Op::Not:
  case Op::And:
  case Op::Or:
  case Op::Lt:
  case Op::Le:
  case Op::Eq:
  case Op::Ne:
  case Op::Select:
  case Op::Neg:
  case Op::Abs:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Min:
  case Op::Max:
  case Op::Call:
  case Op::Int: break;
  case Op::Mod: return type == ir::Type::Real ? calledLane : 0;
  case Op::Div:
  case Op::Sqrt:
  case Op::Element:
  case Op::ToCost: return slowLane;
  case Op::Pow:
  case Op::Exp:
  case Op::Log:
  case Op::Sin:
  case Op::Cos:
  case Op::Atan2:
  case Op::Low:
  case Op::High: return calledLane;
  }
  return 0;
}

double extraPerLane(const staged::Step &step) {
  if (step.kind == StepKind::Compute)
    return extraPerLane(step.op, step.type);
  return step.kind == StepKind::WholeMod || step.kind == StepKind::Lookup ? slowLane : 0;
}

/// The bytes per lane that a step moves.
double widthOf(const staged::Program &program, const staged::Step &step) {
  const ir::Type widest = std::max(step.type, program.steps[step.inputs().back()].type);
  return widest == ir::Type::Bool ? 1.0 / 8 : bytesOf(widest);
}

/// A stage in slices runs its setup again for each.
double setupNanoseconds(const staged::Program &program, const staged::Stage &stage) {
  double perLane = 0;
  for (const staged::StepId id : stage.slices() > 1 ? ArrayRef(stage.setup) : std::nullopt)
    perLane += program.steps[id].kind == StepKind::Param
                   ? scalarLane
                   : setupLane + extraPerLane(program.steps[id]);
  return perLane * stage.lanes;
}

} // namespace

bool callsPerLane(Op op, ir::Type type) { return extraPerLane(op, type) == calledLane; }

double interpreterSeconds(const staged::Program &program, const staged::Stage &stage) {
  double sum = interpretedRun + setupNanoseconds(program, stage);
  for (const staged::StepId id : stage.body) {
    const staged::Step &step = program.steps[id];
    // Only a kernel can multiply in place of dividing by a constant.
    const double division = step.op == Op::Mod ? slowLane : 0;
    sum += interpretedStep +
           (stage.laneGroups() * staged::laneGroup *
            ((interpretedByte * widthOf(program, step)) + division + extraPerLane(step)));
  }
  return sum * nanosecond;
}

double kernelSeconds(const staged::Program &program, const staged::Stage &stage) {
  double sum = kernelRun + setupNanoseconds(program, stage);
  for (const staged::StepId id : stage.body)
    sum += kernelStep + (stage.lanes * ((kernelByte * widthOf(program, program.steps[id])) +
                                        extraPerLane(program.steps[id])));
  return sum * nanosecond;
}

double compileSeconds(const staged::Stage &stage) {
  constexpr double perKernel = 1e-3;
  constexpr double perStep = 40e-6;
  // Instruction selection and scheduling are worse than linear: at this length, twice as slow.
  constexpr double longBlock = 1000;
  const auto steps = static_cast<double>(stage.body.size());
  return perKernel + (steps * perStep * (1 + (steps / longBlock)));
}

double probeSeconds(const staged::Program &program) {
  double sum = 0;
  for (const staged::Stage &stage : program.stages)
    sum += interpreterSeconds(program, stage) + (stage.lanes * scalarLane * nanosecond);
  return sum;
}

double modelledWork(const staged::Program &program, const Estimate &estimate) {
  double sum = 0;
  for (const auto &[stage, runs] : llvm::zip_equal(program.stages, estimate.runs))
    sum += runs * kernelSeconds(program, stage) * workPerSecond;
  return sum;
}

} // namespace cpc::tabulate::cost
