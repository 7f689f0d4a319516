// The passes by name, and their order at each level.
#pragma once

#include "cpc/Passes/Passes.h"

namespace cpc::passes {

struct Pass {
  StringRef name;
  /// The lowest -O level that runs it.
  unsigned level;
  void (*run)(ir::Module &module, Context &context);

  /// The step that turns formulas into tables has a place and a name here, but the driver runs it.
  bool isTabulation() const { return name == "tabulate"; }
};

/// The name of each pass, in the order in which they first run.
SmallVector<StringRef> passNames();
const Pass *findPass(StringRef name);

using PassList = SmallVector<const Pass *, 16>;

/// The passes of a level that run on the model as written. At level 0, only what a backend needs.
PassList passesBeforeTabulation(unsigned level, const ir::Module &module);
/// Tabulation, and the passes on its tables.
PassList passesFromTabulation(unsigned level);

/// The passes with these names, after the lowering that each needs.
PassList passesNamed(ArrayRef<std::string> names, const ir::Module &module);

/// Those that lower definitions and named conditions, for which no kernel has code.
PassList passesThatLeavePlainFormulas();

/// Those of a level, tabulation included, after which any line's functions may still be left out.
PassList passesThatKeepLinesApart(unsigned level, const ir::Module &module);

/// The level from which passes reformulate the model.
constexpr unsigned reformulationLevel = 3;

} // namespace cpc::passes
