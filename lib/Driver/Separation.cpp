// Compiles a model so that its parts can be left out. A pin is left out by setting its variable
// free, but a model may not compile that way: with `w = [1, 2, 3]` and `x 1..5`, `w[x]` needs the
// pin of x. So the pins that the failing lines read stay fixed, and the model is compiled again.
#include "cpc/Driver/Compilation.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/Support/SaveAndRestore.h>

namespace cpc::driver {

using Variables = llvm::DenseSet<ir::VariableId>;

/// Adds the pinned variables of the lines that have errors. Returns whether any was new.
static bool addPinsOfErrors(const ir::Module &pinned, const Diagnostics &errors, Variables &fixed) {
  const size_t before = fixed.size();
  for (const ir::Function &function : pinned.functions) {
    const Span line = function.source.text();
    const auto isOnLine = [&](const Diagnostic &error) {
      return error.severity == Severity::Error &&
             !std::less<>()(error.span.begin(), line.begin()) &&
             std::less<>()(error.span.begin(), line.end());
    };
    if (llvm::any_of(errors.kept(), isOnLine))
      for (const ir::VariableId id : function.scope)
        if (pinned.variables[id].pin)
          fixed.insert(id);
  }
  return fixed.size() > before;
}

static Separation separationOf(const ir::Module &module, const frontend::SeparatePins &pins) {
  Separation separation{module.ub, {}, {}};
  llvm::DenseMap<ir::VariableId, Span> fixed;
  for (const auto &[variable, text, isFixed] : pins.found) {
    if (isFixed)
      fixed[variable] = text;
    else
      separation.pins.emplace_back(text);
  }
  for (const ir::Function &function : module.functions)
    for (const ir::VariableId id : function.scope)
      if (const auto pin = fixed.find(id); pin != fixed.end())
        separation.fixedPins.emplace_back(pin->second, function.source);
  return separation;
}

bool Compilation::compileSeparably(Separation &separation, function_ref<void()> afterReading) {
  const Diagnostics earlier = diagnostics;
  Variables fixed;
  bool fixesAll = false;
  frontend::SeparatePins pins{[&](ir::VariableId id) { return fixesAll || fixed.contains(id); }};
  const auto compile = [&] {
    const llvm::SaveAndRestore separable(cpInput.separatePins, &pins);
    diagnostics = earlier;
    pins.found.clear();
    if (!read())
      return false;
    if (afterReading)
      std::exchange(afterReading, nullptr)();
    separation = separationOf(module, pins);
    module.ub = std::nullopt;
    const unsigned level = module.reformulated ? std::min(options.level, 2U) : options.level;
    return runPasses(passes::passesThatKeepLinesApart(level));
  };

  // Only the first errors are kept, so a few rounds may not find all the pins.
  constexpr unsigned maxRounds = 4;
  for (unsigned round = 1; !compile(); ++round) {
    if (llvm::all_of(pins.found, std::mem_fn(&frontend::SeparatePins::Pin::isFixed)))
      return false;
    const Diagnostics errors = std::exchange(diagnostics, earlier);
    if (!read())
      return false;
    fixesAll = round == maxRounds || !addPinsOfErrors(module, errors, fixed);
  }

  // A failing line may read more pins than it needs. If there are few, each is tried without.
  constexpr size_t maxTried = 8;
  if (fixesAll || fixed.size() < 2 || fixed.size() > maxTried)
    return !failed();
  auto candidates = llvm::to_vector(fixed);
  llvm::sort(candidates);
  bool isCompiled = true;
  for (const ir::VariableId id : candidates) {
    fixed.erase(id);
    isCompiled = compile();
    if (!isCompiled)
      fixed.insert(id);
  }
  return (isCompiled || compile()) && !failed();
}

} // namespace cpc::driver
