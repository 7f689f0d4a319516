// The engine for what would not repay a compile: each step is one call to a vectorised loop over
// all the lanes of its stage.
#pragma once

#include "cpc/Staged/Program.h"

namespace cpc::interpreter {

/// Calls `function` with a value of the C++ type that stores `type`, which is not Bool.
template <class Function> auto withNumber(ir::Type type, Function function) {
  switch (type) {
  case ir::Type::Bool: break;
  case ir::Type::I8: return function(int8_t{});
  case ir::Type::I16: return function(int16_t{});
  case ir::Type::I32: return function(int32_t{});
  case ir::Type::I64: return function(int64_t{});
  case ir::Type::Real: return function(double{});
  }
  llvm_unreachable("truth values are bits");
}

/// A step, ready to run.
struct Instruction {
  using Loop = void (*)(const Instruction &, std::byte *frame);

  Loop loop = nullptr;
  size_t result = 0;
  std::array<size_t, 3> operands{};
  uint32_t laneGroups = 0;
  /// For a Splat, the stage of its operand.
  uint32_t sourceStage = 0;
  double value = 0;
  const double *table = nullptr;

  void run(std::byte *frame) const { loop(*this, frame); }
};

/// Any step but a Param, whose values only the walker knows.
Instruction instructionFor(const staged::Program &program, staged::StepId id);

} // namespace cpc::interpreter
