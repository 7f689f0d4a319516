#include "Estimate.h"

#include "Frame.h"
#include "cpc/Support/Random.h"

namespace cpc::tabulate {
namespace {

using ir::Op;

constexpr double nanosecond = 1e-9;

/// What a step costs per lane on either engine, beyond moving its bytes.
double slowPartNanoseconds(const jit::Step &step) {
  if (step.kind == jit::StepKind::WholeMod)
    return 0.3;
  if (step.kind != jit::StepKind::Apply)
    return 0;
  switch (step.op) {
  case Op::Mod: return step.type == ir::Type::Real ? 20 : 0;
  case Op::Int: return 0;
  case Op::Div:
  case Op::Sqrt:
  case Op::ToCost: return 0.3;
  default: return infoOf(step.op).rule == ir::TypeRule::Real ? 10 : 0;
  }
}

/// The sum over stages of their runs times `perRun`, plus `perStep` for each step of their body.
template <class PerStep>
double total(const jit::Program &program, const Estimate &estimate, double perRun,
             PerStep perStep) {
  double sum = 0;
  for (const auto &[stage, runs] : llvm::zip_equal(program.stages, estimate.runs)) {
    double each = perRun;
    for (const jit::StepId id : stage.body)
      each += perStep(program.steps[id], stage);
    if (stage.slices() > 1)
      each += static_cast<double>(stage.setup.size()) * stage.lanes * perRun / 50;
    sum += runs * each;
  }
  return sum;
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
  return total(program, estimate, 50, [](const jit::Step &step, const jit::Stage &stage) {
    return stage.laneGroups() * jit::laneGroup * (1 + 50 * slowPartNanoseconds(step));
  });
}

double interpreterSeconds(const jit::Program &program, const Estimate &estimate) {
  return nanosecond *
         total(program, estimate, 15, [&](const jit::Step &step, const jit::Stage &stage) {
           const unsigned bytes = bytesOf(program.steps[step.inputs().back()].type);
           const double division = step.op == Op::Mod ? 0.3 : 0;
           return 2 + stage.laneGroups() * jit::laneGroup *
                          (0.01 * bytes + division + slowPartNanoseconds(step));
         });
}

double kernelSeconds(const jit::Program &program, const Estimate &estimate) {
  return nanosecond *
         total(program, estimate, 8, [&](const jit::Step &step, const jit::Stage &stage) {
           const unsigned bytes = bytesOf(program.steps[step.inputs().back()].type);
           return 0.1 + stage.lanes * (0.003 * bytes + slowPartNanoseconds(step));
         });
}

double compileSeconds(const jit::Program &program) {
  double seconds = 2e-3;
  for (const jit::Stage &stage : program.stages) {
    // Instruction selection and scheduling are worse than linear in a block's length.
    const auto steps = static_cast<double>(stage.body.size());
    seconds += 0.4e-3 + steps * 30e-6 * (1 + steps / 1000);
  }
  return seconds;
}

} // namespace cpc::tabulate
