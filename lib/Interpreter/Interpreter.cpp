#include "cpc/Interpreter/Interpreter.h"

#include "cpc/Support/Simd.h"

#include <llvm/Support/Endian.h>

namespace cpc::interpreter {
namespace {

using ir::Op;
using ir::Type;
using ir::TypeRule;
using staged::laneGroup;
using staged::StepKind;
using Loop = Instruction::Loop;

/// Truth values are stored as bits, but loops are vectorised on bytes: 0, or all ones. They are
/// converted this many groups at a time.
constexpr size_t batchGroups = 16;
using Truths = std::array<int8_t, batchGroups * laneGroup>;

/// A true lane becomes some byte other than 0.
[[gnu::always_inline]] inline void unpackGroup(uint64_t bits, int8_t *truths) {
  for (unsigned bit = 0; bit < laneGroup; bit += 8)
    llvm::support::endian::write64le(truths + bit, ((bits >> bit) & 0xFF) * 0x0101010101010101 &
                                                       0x8040201008040201);
}

template <class T> T *lanesAt(std::byte *frame, size_t offset) {
  return reinterpret_cast<T *>(frame + offset);
}

template <class Result, class A, class B, class Function>
[[gnu::always_inline]] inline void mapArrays(Result *__restrict result, const A *__restrict a,
                                             const B *__restrict b, const B *__restrict c,
                                             size_t size, Function function) {
  for (size_t i = 0; i < size; ++i)
    result[i] = static_cast<Result>(function(a[i], b[i], c[i]));
}

/// Sets each lane of the result to `function` of the operands' lanes. `bool` stands for bits.
template <class Result, class A, class B, class Function>
[[gnu::always_inline]] inline void mapLanes(const Instruction &step, std::byte *frame,
                                            Function function) {
  const auto [first, second, third] = step.operands;
  constexpr bool packs = std::is_same_v<Result, bool>;
  constexpr bool unpacks = std::is_same_v<A, bool>;
  const size_t batch = packs || unpacks ? batchGroups : step.laneGroups;
  for (size_t group = 0; group < step.laneGroups; group += batch) {
    const size_t groups = std::min<size_t>(batch, step.laneGroups - group);
    const size_t lane = group * laneGroup;
    const B *b = lanesAt<B>(frame, second) + lane;
    const B *c = lanesAt<B>(frame, third) + lane;
    alignas(laneGroup) Truths truths;
    if constexpr (packs) {
      mapArrays(truths.data(), lanesAt<A>(frame, first) + lane, b, c, groups * laneGroup,
                [&](A x, B y, B z) { return function(x, y, z) != 0 ? -1 : 0; });
      for (size_t i = 0; i < groups; ++i)
        lanesAt<uint64_t>(frame, step.result)[group + i] = packTruths(&truths[i * laneGroup]);
    } else if constexpr (unpacks) {
      for (size_t i = 0; i < groups; ++i)
        unpackGroup(lanesAt<uint64_t>(frame, first)[group + i], &truths[i * laneGroup]);
      mapArrays(lanesAt<Result>(frame, step.result) + lane, truths.data(), b, c, groups * laneGroup,
                [&](int8_t x, B y, B z) { return function(x != 0, y, z); });
    } else {
      mapArrays(lanesAt<Result>(frame, step.result) + lane, lanesAt<A>(frame, first) + lane, b, c,
                groups * laneGroup, function);
    }
  }
}

template <Op Operator, class T>
[[gnu::always_inline]] inline void applyLoop(const Instruction &step, std::byte *frame) {
  using Result = std::conditional_t<infoOf(Operator).rule == TypeRule::Compare, bool, T>;
  using First = std::conditional_t<Operator == Op::Select, bool, T>;
  mapLanes<Result, First, T>(step, frame,
                             [](T a, T b, T c) { return ir::compute<T>(Operator, a, b, c); });
}

/// 64 lanes at a time.
template <Op Operator>
[[gnu::always_inline]] inline void logicLoop(const Instruction &step, std::byte *frame) {
  const auto *b = lanesAt<uint64_t>(frame, step.operands[1]);
  mapArrays(lanesAt<uint64_t>(frame, step.result), lanesAt<uint64_t>(frame, step.operands[0]), b, b,
            step.laneGroups, [](uint64_t x, uint64_t y, uint64_t) {
              return Operator == Op::Not ? ~x : (Operator == Op::And ? x & y : x | y);
            });
}

[[gnu::always_inline]] inline void wholeModLoop(const Instruction &step, std::byte *frame) {
  mapLanes<double, double, double>(step, frame, [](double a, double b, double) {
    return std::copysign(a - (b * std::trunc(a / b)), a);
  });
}

[[gnu::always_inline]] inline void lookupLoop(const Instruction &step, std::byte *frame) {
  const double *table = step.table;
  mapLanes<double, int32_t, int32_t>(step, frame,
                                     [=](int32_t index, int32_t, int32_t) { return table[index]; });
}

template <class To, class From>
[[gnu::always_inline]] inline void convertLoop(const Instruction &step, std::byte *frame) {
  // The unused operands are never read.
  mapLanes<To, From, int8_t>(step, frame, [](From a, int8_t, int8_t) { return a; });
}

template <class T>
[[gnu::always_inline]] inline void fill(const Instruction &step, std::byte *frame, T value) {
  if constexpr (std::is_same_v<T, bool>) {
    std::fill_n(lanesAt<uint64_t>(frame, step.result), step.laneGroups, value ? UINT64_MAX : 0);
  } else {
    T *result = lanesAt<T>(frame, step.result);
    const size_t lanes = size_t{step.laneGroups} * laneGroup;
    for (size_t group = 0; group < lanes; group += laneGroup)
      for (size_t i = 0; i < laneGroup; ++i)
        result[group + i] = value;
  }
}

template <class T>
[[gnu::always_inline]] inline void constantLoop(const Instruction &step, std::byte *frame) {
  fill(step, frame, static_cast<T>(step.value));
}

template <class T>
[[gnu::always_inline]] inline void splatLoop(const Instruction &step, std::byte *frame) {
  const uint32_t lane = lanesAt<uint32_t>(frame, 0)[step.sourceStage];
  if constexpr (std::is_same_v<T, bool>)
    fill<bool>(
        step, frame,
        (lanesAt<uint64_t>(frame, step.operands[0])[lane / laneGroup] >> (lane % laneGroup)) & 1);
  else
    fill(step, frame, lanesAt<T>(frame, step.operands[0])[lane]);
}

template <auto Body> Loop vectorised() { return Vectorised<Body>::forLevel(hostVectorLevel()); }

template <class Function> Loop withLanes(Type type, Function function) {
  return type == Type::Bool ? function(bool{}) : withNumber(type, function);
}

template <Op Operator> Loop loopFor(Type type) {
  constexpr TypeRule rule = infoOf(Operator).rule;
  if constexpr (rule == TypeRule::Leaf || rule == TypeRule::Variadic || Operator == Op::Element)
    return nullptr;
  else if constexpr (rule == TypeRule::Logic)
    return vectorised<logicLoop<Operator>>();
  else if constexpr (rule == TypeRule::Real)
    return vectorised<applyLoop<Operator, double>>();
  else
    return withNumber(type, []<class T>(T) { return vectorised<applyLoop<Operator, T>>(); });
}

Loop loopFor(const staged::Step &step, Type operandType) {
  static constexpr std::array loopsByOperator{
#define CPC_LOOP(op, name, arity, rule) loopFor<Op::op>,
      CPC_OPERATORS(CPC_LOOP)
#undef CPC_LOOP
  };
  switch (step.kind) {
  case StepKind::Param: return nullptr;
  case StepKind::Constant:
    return withLanes(step.type, []<class T>(T) { return vectorised<constantLoop<T>>(); });
  case StepKind::Splat:
    return withLanes(step.type, []<class T>(T) { return vectorised<splatLoop<T>>(); });
  case StepKind::Convert:
    return withLanes(step.type, [&]<class To>(To) {
      return withLanes(operandType, []<class From>(From) -> Loop {
        if constexpr (std::is_same_v<To, From>)
          return nullptr;
        else
          return vectorised<convertLoop<To, From>>();
      });
    });
  case StepKind::Compute: return loopsByOperator[static_cast<size_t>(step.op)](operandType);
  case StepKind::WholeMod: return vectorised<wholeModLoop>();
  case StepKind::Lookup: return vectorised<lookupLoop>();
  }
  llvm_unreachable("every kind of step has a loop");
}

} // namespace

Instruction instructionFor(const staged::Program &program, staged::StepId id) {
  const staged::Step &step = program.steps[id];
  const ArrayRef<staged::StepId> inputs = step.inputs();
  const staged::Step &last = program.steps[inputs.empty() ? id : inputs.back()];
  Instruction instruction{loopFor(step, last.type),
                          step.offset,
                          {},
                          program.stages[step.stage].laneGroups(),
                          last.stage,
                          step.value};
  instruction.operands.fill(last.offset);
  for (const auto [index, input] : llvm::enumerate(inputs))
    instruction.operands[index] = program.steps[input].offset;
  if (step.kind == StepKind::Lookup)
    instruction.table = program.tables.data() + static_cast<size_t>(step.value);
  return instruction;
}

} // namespace cpc::interpreter
