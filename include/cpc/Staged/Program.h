// What both engines run: a formula as stages of typed vector steps over a frame of memory.
//
// A stage covers some consecutive parameters, and has one lane for each tuple of their values.
// It runs once for each lane of the stage before it that passed that stage's guard, so a step sits
// in the stage where its last parameter is fixed.
#pragma once

#include "cpc/IR/Op.h"

#include <cstddef>
#include <vector>

namespace cpc::staged {

using StepId = uint32_t;
constexpr StepId noStep = UINT32_MAX;

/// Lanes are padded to a multiple of this with valid values, so that no loop has a remainder.
constexpr uint32_t laneGroup = 64;

enum class StepKind : uint8_t {
  /// `value` in every lane.
  Constant,
  /// The values of parameter number `value`.
  Param,
  /// The current lane of operand 0, a step of an outer stage, in every lane.
  Splat,
  /// Operand 0 as `type`, which holds all its values.
  Convert,
  /// `op` on operands that have the types of its TypeRule.
  Compute,
  /// Mod on reals that are known to be exact integers, which needs no call to fmod.
  WholeMod,
  /// The entry of the program's `tables` at `value` plus operand 0, an I32.
  Lookup,
};

struct Step {
  StepKind kind = StepKind::Constant;
  ir::Op op = ir::Op::Constant;
  ir::Type type = ir::Type::Real;
  /// It does not depend on outer stages, so it is computed once, not at each run of its stage.
  bool isSetup = false;
  /// Something reads it after its own list of steps has ended.
  bool escapes = false;
  uint32_t stage = 0;
  std::array<StepId, 3> operands{noStep, noStep, noStep};
  double value = 0;
  /// Bounds on its values.
  double lo = 0;
  double hi = 0;
  /// Where its lanes are in the frame. A truth value takes a bit.
  size_t offset = 0;

  ArrayRef<StepId> inputs() const {
    return ArrayRef<StepId>(operands).take_while([](StepId id) { return id != noStep; });
  }
};

struct Stage {
  uint32_t firstParam = 0;
  uint32_t endParam = 0;
  uint64_t tuples = 1;
  /// Fewer than `tuples` only for a huge domain, which is run in slices.
  uint32_t lanes = 1;
  std::vector<StepId> setup;
  std::vector<StepId> body;
  /// The lanes that go on, or in the last stage, that are rows. Without one, all do.
  StepId guard = noStep;

  uint32_t laneGroups() const { return (lanes + laneGroup - 1) / laneGroup; }
  uint64_t slices() const { return (tuples + lanes - 1) / lanes; }
};

/// The frame starts with the current lane of each stage, as a uint32_t.
struct Program {
  std::vector<Step> steps;
  std::vector<Stage> stages;
  /// The cost of each lane of the last stage, as an integer.
  StepId cost = noStep;
  size_t frameSize = 0;
  std::vector<double> tables;
};

/// Asserts what both engines rely on: the order, stages and types of operands, and the frame's
/// size.
void verify(const Program &program);

} // namespace cpc::staged
