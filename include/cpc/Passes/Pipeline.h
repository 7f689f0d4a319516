// The passes by name, and their order at each level.
#pragma once

#include "cpc/Passes/Passes.h"

namespace cpc::passes {

struct Pass {
  StringRef name;
  void (*run)(ir::Module &module, Context &context);
};

ArrayRef<Pass> allPasses();
const Pass *findPass(StringRef name);

using PassList = SmallVector<const Pass *, 16>;

/// The passes of a level that run on the model as written. At level 0, only what a backend needs.
PassList passesBeforeTabulation(unsigned level, const ir::Module &module);
PassList passesAfterTabulation(unsigned level);

/// The level from which passes reformulate the model.
constexpr unsigned reformulationLevel = 3;

} // namespace cpc::passes
