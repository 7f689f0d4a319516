#include "Estimate.h"

#include "Frame.h"
#include "Lookups.h"
#include "cpc/Support/Random.h"

namespace cpc::tabulate {
namespace {

using ir::Op;

constexpr double nanosecond = 1e-9;

/// What a step costs per lane on either engine, beyond moving its bytes.
double slowPartNanoseconds(const jit::Step &step) {
  if (step.kind != jit::StepKind::Apply)
    return step.kind == jit::StepKind::WholeMod || step.kind == jit::StepKind::Lookup ? 0.3 : 0;
  if (callsPerLane(step.op, step.type))
    return 10;
  return step.op == Op::Div || step.op == Op::Sqrt || step.op == Op::ToCost ? 0.3 : 0;
}

/// The bytes per lane that a step moves.
double widthOf(const jit::Program &program, const jit::Step &step) {
  const ir::Type widest = std::max(step.type, program.steps[step.inputs().back()].type);
  return widest == ir::Type::Bool ? 1.0 / 8 : bytesOf(widest);
}

/// A stage in slices runs its setup again for each.
double setupNanoseconds(const jit::Program &program, const jit::Stage &stage) {
  double perLane = 0;
  for (const jit::StepId id : stage.slices() > 1 ? ArrayRef(stage.setup) : std::nullopt)
    perLane += program.steps[id].kind == jit::StepKind::Param
                   ? 1
                   : 0.05 + slowPartNanoseconds(program.steps[id]);
  return perLane * stage.lanes;
}

} // namespace

Estimate probe(const jit::Program &program, ArrayRef<Axis> axes, unsigned probes) {
  const size_t stages = program.stages.size();
  Estimate estimate{std::vector<double>(stages), std::vector<double>(stages), 0};
  std::vector<double> passedWeight(stages);
  Frame frame(program, axes, {});
  Random random;
  SmallVector<uint32_t, jit::laneGroup> passed;
  for (unsigned probe = 0; probe < probes; ++probe) {
    double weight = 1.0 / probes;
    for (size_t stage = 0; stage < stages && weight > 0; ++stage) {
      const uint64_t slices = program.stages[stage].slices();
      weight *= static_cast<double>(slices);
      estimate.runs[stage] += weight;
      passed.clear();
      if (frame.run(stage, random.below(slices)))
        frame.forEachPassed(stage, [&](uint32_t lane) { passed.push_back(lane); });
      weight = passed.empty() ? 0 : weight * static_cast<double>(passed.size());
      passedWeight[stage] += weight;
      if (!passed.empty())
        frame.currentLane(stage) = passed[random.below(passed.size())];
    }
  }
  for (size_t stage = 0; stage < stages; ++stage)
    if (estimate.runs[stage] > 0 && estimate.runs[stage] < ir::infinity)
      estimate.passRates[stage] =
          passedWeight[stage] / estimate.runs[stage] / program.stages[stage].lanes;
  estimate.rows = passedWeight.back();
  return estimate;
}

Estimate estimateUnpruned(const jit::Program &program) {
  Estimate estimate{{}, std::vector<double>(program.stages.size(), 1), 1};
  for (const jit::Stage &stage : program.stages) {
    estimate.runs.push_back(estimate.rows * static_cast<double>(stage.slices()));
    estimate.rows *= static_cast<double>(stage.tuples);
  }
  return estimate;
}

double operations(const jit::Program &program, const Estimate &estimate) {
  constexpr double operationsPerNanosecond = 50;
  double sum = 0;
  for (const auto &[stage, runs] : llvm::zip_equal(program.stages, estimate.runs))
    sum += runs * (kernelSeconds(program, stage) / nanosecond) * operationsPerNanosecond;
  return sum;
}

double interpreterSeconds(const jit::Program &program, const jit::Stage &stage) {
  double sum = 15 + setupNanoseconds(program, stage);
  for (const jit::StepId id : stage.body) {
    const jit::Step &step = program.steps[id];
    const double division = step.op == Op::Mod ? 0.3 : 0;
    sum += 3 + (stage.laneGroups() * jit::laneGroup *
                ((0.015 * widthOf(program, step)) + division + slowPartNanoseconds(step)));
  }
  return sum * nanosecond;
}

double kernelSeconds(const jit::Program &program, const jit::Stage &stage) {
  double sum = 8 + setupNanoseconds(program, stage);
  for (const jit::StepId id : stage.body)
    sum += 0.1 + (stage.lanes * ((0.003 * widthOf(program, program.steps[id])) +
                                 slowPartNanoseconds(program.steps[id])));
  return sum * nanosecond;
}

double compileSeconds(const jit::Stage &stage) {
  // Instruction selection and scheduling are worse than linear in a block's length.
  const auto steps = static_cast<double>(stage.body.size());
  return 1e-3 + (steps * 40e-6 * (1 + (steps / 1000)));
}

double probeSeconds(const jit::Program &program) {
  double sum = 0;
  for (const jit::Stage &stage : program.stages)
    sum += interpreterSeconds(program, stage) + (stage.lanes * nanosecond);
  return sum;
}

} // namespace cpc::tabulate
