// One thread's state while it runs a Program, on either engine.
#pragma once

#include "Loops/Axis.h"
#include "cpc/Interpreter/Interpreter.h"
#include "cpc/JIT/Jit.h"

#include "cpc/Support/IntArray.h"

namespace cpc::tabulate {

class Frame {
public:
  /// `kernels` is empty, or has one for each stage. A body without one is interpreted, and the
  /// setup always is.
  Frame(const staged::Program &program, ArrayRef<Axis> axes, ArrayRef<jit::Kernel> kernels);

  /// Runs a slice of a stage for the current lanes of the outer stages. False if no lane passes.
  bool run(size_t stage, uint64_t slice) {
    if (states[stage].slice != slice)
      setUp(stage, slice);
    const jit::Kernel kernel = states[stage].kernel;
    return kernel ? call(kernel) : interpret(stage);
  }

  /// How many lanes of the slice that ran last stand for tuples.
  uint32_t liveLanes(size_t stage) const { return states[stage].liveLanes; }

  uint64_t sliceOf(size_t stage) const { return states[stage].slice; }

  /// A bit for each of the 64 lanes from `first` that passed in the last run of `stage`.
  uint64_t passedFrom(size_t stage, uint32_t first) const {
    const staged::StepId guard = program.stages[stage].guard;
    const uint32_t left = liveLanes(stage) - first;
    const uint64_t live = left < staged::laneGroup ? (uint64_t{1} << left) - 1 : ~uint64_t{0};
    return guard == staged::noStep
               ? live
               : live & reinterpret_cast<const uint64_t *>(
                            memory + program.steps[guard].offset)[first / staged::laneGroup];
  }

  /// Calls `visit` for each lane that passed in the last run of `stage`, which becomes current.
  template <class Visit> void forEachPassed(size_t stage, Visit visit) {
    for (uint32_t first = 0, live = liveLanes(stage); first < live; first += staged::laneGroup)
      for (uint64_t bits = passedFrom(stage, first); bits != 0; bits &= bits - 1)
        visit(currentLane(stage) = first + std::countr_zero(bits));
  }

  uint32_t &currentLane(size_t stage) { return reinterpret_cast<uint32_t *>(memory)[stage]; }

  /// Writes the indices of the current lane of `stage` to the entries of its axes.
  void readIndices(size_t stage, MutableArrayRef<uint32_t> byAxis);

  /// The costs of the last stage's lanes.
  const std::byte *costs() const { return memory + program.steps[program.cost].offset; }
  ir::Cost currentCost();

private:
  struct StageState {
    uint64_t slice = UINT64_MAX;
    uint32_t liveLanes = 0;
    jit::Kernel kernel = nullptr;
    std::vector<interpreter::Instruction> body;
  };

  // UBSan looks for a function's type in the bytes before it, and a kernel may start a page.
#ifdef __clang__
  [[clang::no_sanitize("function")]]
#endif
  bool call(jit::Kernel kernel) const {
    return kernel(memory, program.tables.data());
  }

  void setUp(size_t stage, uint64_t slice);
  template <class T>
  void fillParam(const staged::Step &step, uint64_t firstTuple, uint32_t liveLanes);
  bool interpret(size_t stage);

  const staged::Program &program;
  ArrayRef<Axis> axes;
  std::vector<StageState> states;
  IntArray storage;
  std::byte *memory;
};

} // namespace cpc::tabulate
