#include "Enumerate/Frame.h"

#include <llvm/Support/Alignment.h>

namespace cpc::tabulate {

Frame::Frame(const staged::Program &program, ArrayRef<Axis> axes, ArrayRef<jit::Kernel> kernels)
    : program(program), axes(axes), states(program.stages.size()),
      storage(1, program.frameSize + staged::laneGroup),
      memory(storage.bytes() +
             llvm::offsetToAlignedAddr(storage.bytes(), llvm::Align(staged::laneGroup))) {
  for (auto [state, kernel] : llvm::zip(states, kernels))
    state.kernel = kernel;
  for (auto [state, stage] : llvm::zip_equal(states, program.stages)) {
    if (state.kernel)
      continue;
    state.body.reserve(stage.body.size());
    for (const staged::StepId id : stage.body)
      state.body.push_back(interpreter::instructionFor(program, id));
  }
}

template <class T>
void Frame::fillParam(const staged::Step &step, uint64_t firstTuple, uint32_t liveLanes) {
  const staged::Stage &stage = program.stages[step.stage];
  const auto number = static_cast<uint32_t>(step.value);
  const Axis &axis = axes[number];
  uint64_t run = 1;
  for (const Axis &inner : axes.slice(number + 1, stage.endParam - number - 1))
    run *= inner.size();

  // One period of values is made, and then copied.
  T *lanes = reinterpret_cast<T *>(memory + step.offset);
  const size_t period = std::min<uint64_t>(run * axis.size(), liveLanes);
  auto position = static_cast<uint32_t>(firstTuple / run % axis.size());
  for (size_t lane = 0, length = run - firstTuple % run; lane < period;
       lane += length, length = run) {
    std::fill_n(lanes + lane, std::min(length, period - lane),
                static_cast<T>(axis.valueAt(position)));
    position = position + 1 == axis.size() ? 0 : position + 1;
  }
  const size_t padded = size_t{stage.laneGroups()} * staged::laneGroup;
  for (size_t filled = period; filled < padded; filled *= 2)
    std::copy_n(lanes, std::min(filled, padded - filled), lanes + filled);
}

void Frame::setUp(size_t stage, uint64_t slice) {
  const staged::Stage &info = program.stages[stage];
  const uint64_t firstTuple = slice * info.lanes;
  const auto live = static_cast<uint32_t>(std::min<uint64_t>(info.lanes, info.tuples - firstTuple));
  states[stage].slice = slice;
  states[stage].liveLanes = live;
  for (const staged::StepId id : info.setup) {
    const staged::Step &step = program.steps[id];
    if (step.kind == staged::StepKind::Param)
      interpreter::withNumber(step.type, [&]<class T>(T) { fillParam<T>(step, firstTuple, live); });
    else
      interpreter::instructionFor(program, id).run(memory);
  }
}

bool Frame::interpret(size_t stage) {
  for (const interpreter::Instruction &instruction : states[stage].body)
    instruction.run(memory);
  const staged::Stage &info = program.stages[stage];
  if (info.guard == staged::noStep)
    return true;
  const auto *mask = reinterpret_cast<const uint64_t *>(memory + program.steps[info.guard].offset);
  return std::any_of(mask, mask + info.laneGroups(), [](uint64_t bits) { return bits != 0; });
}

void Frame::readIndices(size_t stage, MutableArrayRef<uint32_t> byAxis) {
  const staged::Stage &info = program.stages[stage];
  // A stage has one axis or few tuples, so this fits.
  auto position = static_cast<uint32_t>((states[stage].slice * info.lanes) + currentLane(stage));
  for (uint32_t number = info.endParam; number-- > info.firstParam;) {
    const Axis &axis = axes[number];
    const uint32_t outer = number == info.firstParam ? 0 : position / axis.size();
    byAxis[number] = axis.indexAt(position - (outer * axis.size()));
    position = outer;
  }
}

ir::Cost Frame::currentCost() {
  return interpreter::withNumber(program.steps[program.cost].type, [&]<class T>(T) {
    return static_cast<ir::Cost>(
        reinterpret_cast<const T *>(costs())[currentLane(states.size() - 1)]);
  });
}

} // namespace cpc::tabulate
