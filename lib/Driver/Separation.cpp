// Compiles a model so that its parts can be left out. A pin is left out by setting its variable
// free, but a model may not compile that way: with `w = [1, 2, 3]` and `x 1..5`, `w[x]` needs the
// pin of x. A free variable can also make a cost a fraction, or a table too large, so only the
// whole pipeline can tell. The pins that the failing lines read stay fixed, and it runs again.
#include "cpc/Driver/Compilation.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/Support/SaveAndRestore.h>

#include <deque>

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

/// A failing line may read more pins than it needs, so they are set free again by halves, for as
/// long as a few compiles allow. Returns whether the last compile was of the `fixed` that remains.
static bool freeUnneeded(Variables &fixed, function_ref<bool()> compile) {
  constexpr unsigned maxCompiles = 24;
  auto all = llvm::to_vector(fixed);
  llvm::sort(all);
  // Groups of pins, in each of which at least one is needed.
  std::deque<ArrayRef<ir::VariableId>> needy{all};
  bool isCompiled = true;
  for (unsigned compiles = 0; !needy.empty() && compiles < maxCompiles; needy.pop_front()) {
    const ArrayRef<ir::VariableId> some = needy.front();
    if (some.size() < 2)
      continue;
    for (const ArrayRef half :
         {some.take_front(some.size() / 2), some.drop_front(some.size() / 2)}) {
      for (const ir::VariableId id : half)
        fixed.erase(id);
      ++compiles;
      isCompiled = compile();
      if (isCompiled)
        continue;
      fixed.insert(half.begin(), half.end());
      needy.push_back(half);
    }
  }
  return isCompiled;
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
  frontend::SeparatePins pins{[&](ir::VariableId id) { return fixed.contains(id); }};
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
    return runPasses(passes::passesThatKeepLinesApart(options.level, module));
  };

  // Only the first errors are kept, so a few rounds may not find all the pins.
  constexpr unsigned maxRounds = 4;
  for (unsigned round = 1; !compile(); ++round) {
    if (llvm::all_of(pins.found, std::mem_fn(&frontend::SeparatePins::Pin::isFixed)))
      return false;
    const Diagnostics errors = std::exchange(diagnostics, earlier);
    if (!read())
      return false;
    if (round == maxRounds || !addPinsOfErrors(module, errors, fixed))
      for (const frontend::SeparatePins::Pin &pin : pins.found)
        fixed.insert(pin.variable);
  }
  return (freeUnneeded(fixed, compile) || compile()) && !failed();
}

} // namespace cpc::driver
