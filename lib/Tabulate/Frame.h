// One thread's state while it runs a Program, on either engine.
#pragma once

#include "Axis.h"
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

  /// Calls `visit` for each lane that passed in the last run of `stage`, which becomes current.
  template <class Visit> void forEachPassed(size_t stage, Visit visit) {
    const uint32_t live = liveLanes(stage);
    const staged::Stage &info = program.stages[stage];
    if (info.guard == staged::noStep) {
      for (uint32_t lane = 0; lane < live; ++lane)
        visit(currentLane(stage) = lane);
      return;
    }
    const auto *mask =
        reinterpret_cast<const uint64_t *>(memory + program.steps[info.guard].offset);
    for (uint32_t first = 0; first < live; first += staged::laneGroup) {
      uint64_t bits = *mask++;
      if (live - first < staged::laneGroup)
        bits &= (uint64_t{1} << (live - first)) - 1;
      for (; bits != 0; bits &= bits - 1)
        visit(currentLane(stage) = first + std::countr_zero(bits));
    }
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
