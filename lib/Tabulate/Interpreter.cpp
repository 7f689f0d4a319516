#include "Interpreter.h"

#include "cpc/Support/Simd.h"

#include <llvm/Support/Endian.h>

namespace cpc::tabulate {
namespace {

using ir::Op;
using ir::Type;
using ir::TypeRule;
using jit::laneGroup;
using jit::StepKind;
using Loop = Instruction::Loop;

template <class T> T *lanesAt(std::byte *frame, size_t offset) {
  return reinterpret_cast<T *>(frame + offset);
}

/// Sets each lane of the result to `function` of the operands' lanes.
template <class Result, class A, class B, class Function>
[[gnu::always_inline]] inline void mapLanes(Result *__restrict result, const A *__restrict a,
                                            const B *__restrict b, const B *__restrict c,
                                            size_t groups, Function function) {
  for (size_t i = 0; i < groups * laneGroup; ++i)
    result[i] = static_cast<Result>(function(a[i], b[i], c[i]));
}

template <class Result, class A, class B, class Function>
[[gnu::always_inline]] inline void mapLanes(const Instruction &step, std::byte *frame,
                                            Function function) {
  mapLanes(lanesAt<Result>(frame, step.result), lanesAt<A>(frame, step.operands[0]),
           lanesAt<B>(frame, step.operands[1]), lanesAt<B>(frame, step.operands[2]),
           step.laneGroups, function);
}

template <Op Operator, class T>
[[gnu::always_inline]] inline void applyLoop(const Instruction &step, std::byte *frame) {
  using Result = std::conditional_t<infoOf(Operator).rule == TypeRule::Compare, int8_t, T>;
  using First = std::conditional_t<Operator == Op::Select, int8_t, T>;
  mapLanes<Result, First, T>(step, frame,
                             [](T a, T b, T c) { return ir::apply<T>(Operator, a, b, c); });
}

[[gnu::always_inline]] inline void wholeModLoop(const Instruction &step, std::byte *frame) {
  mapLanes<double, double, double>(step, frame, [](double a, double b, double) {
    return std::copysign(a - (b * std::trunc(a / b)), a);
  });
}

template <class To, class From>
[[gnu::always_inline]] inline void convertLoop(const Instruction &step, std::byte *frame) {
  mapLanes<To, From, From>(step, frame, [](From a, From, From) { return a; });
}

template <class T>
[[gnu::always_inline]] inline void fill(const Instruction &step, std::byte *frame, T value) {
  T *result = lanesAt<T>(frame, step.result);
  const size_t lanes = size_t{step.laneGroups} * laneGroup;
  for (size_t group = 0; group < lanes; group += laneGroup)
    for (size_t i = 0; i < laneGroup; ++i)
      result[group + i] = value;
}

template <class T>
[[gnu::always_inline]] inline void constantLoop(const Instruction &step, std::byte *frame) {
  fill(step, frame, static_cast<T>(step.value));
}

template <class T>
[[gnu::always_inline]] inline void splatLoop(const Instruction &step, std::byte *frame) {
  fill(step, frame,
       lanesAt<T>(frame, step.operands[0])[lanesAt<uint32_t>(frame, 0)[step.sourceStage]]);
}

template <auto Body> Loop vectorised() { return Vectorised<Body>::forLevel(hostVectorLevel()); }

template <Op Operator> Loop loopFor(Type type) {
  constexpr TypeRule rule = infoOf(Operator).rule;
  if constexpr (rule == TypeRule::Leaf)
    return nullptr;
  else if constexpr (rule == TypeRule::Logic)
    return vectorised<applyLoop<Operator, int8_t>>();
  else if constexpr (rule == TypeRule::Real)
    return vectorised<applyLoop<Operator, double>>();
  else
    return withStorage(type, []<class T>(T) { return vectorised<applyLoop<Operator, T>>(); });
}

Loop loopFor(const jit::Step &step, Type operandType) {
  static constexpr std::array loopsByOperator{
#define CPC_LOOP(op, name, arity, rule) loopFor<Op::op>,
      CPC_OPERATORS(CPC_LOOP)
#undef CPC_LOOP
  };
  switch (step.kind) {
  case StepKind::Param: return nullptr;
  case StepKind::Constant:
    return withStorage(step.type, []<class T>(T) { return vectorised<constantLoop<T>>(); });
  case StepKind::Splat:
    return withStorage(step.type, []<class T>(T) { return vectorised<splatLoop<T>>(); });
  case StepKind::Convert:
    return withStorage(step.type, [&]<class To>(To) {
      return withStorage(operandType,
                         []<class From>(From) { return vectorised<convertLoop<To, From>>(); });
    });
  case StepKind::Apply: return loopsByOperator[static_cast<size_t>(step.op)](operandType);
  case StepKind::WholeMod: return vectorised<wholeModLoop>();
  }
  llvm_unreachable("every kind of step has a loop");
}

} // namespace

Instruction instructionFor(const jit::Program &program, jit::StepId id) {
  const jit::Step &step = program.steps[id];
  const ArrayRef<jit::StepId> inputs = step.inputs();
  const jit::Step &last = program.steps[inputs.empty() ? id : inputs.back()];
  Instruction instruction{loopFor(step, last.type),
                          step.offset,
                          {},
                          program.stages[step.stage].laneGroups(),
                          last.stage,
                          step.value};
  instruction.operands.fill(last.offset);
  for (const auto [index, input] : llvm::enumerate(inputs))
    instruction.operands[index] = program.steps[input].offset;
  return instruction;
}

bool storeMask(const jit::Program &program, const jit::Stage &stage, std::byte *frame) {
  const std::byte *truths = frame + program.steps[stage.guard].offset;
  auto *mask = lanesAt<uint64_t>(frame, stage.maskOffset);
  uint64_t any = 0;
  for (size_t group = 0; group < stage.laneGroups(); ++group) {
    uint64_t bits = 0;
    for (unsigned bit = 0; bit < laneGroup; bit += 8, truths += 8) {
      // The product gathers the low bits of eight bytes in its top byte.
      bits |= (llvm::support::endian::read64le(truths) * 0x0102040810204080 >> 56) << bit;
    }
    any |= mask[group] = bits;
  }
  return any != 0;
}

} // namespace cpc::tabulate
