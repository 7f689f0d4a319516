#include "cpc/Passes/Pipeline.h"

namespace cpc::passes {
namespace {

constexpr auto passes = std::to_array<Pass>({
    {"remove-singletons", removeSingletons},
    {"lower-globals", lowerGlobals},
    {"fold", fold},
    {"clamp-costs", clampCosts},
    {"drop-ignored", dropIgnored},
    {"drop-zero", dropZero},
    {"choose-defaults", chooseDefaults},
    {"share-formulas", shareFormulas},
    {"share-tables", shareTables},
    {"warn-unsatisfiable", warnUnsatisfiable},
    {"find-runs", findRuns},
    {"choose-intervals", chooseIntervals},
    {"lower-alldiff", lowerAlldiff},
    {"split-formulas", splitFormulas},
    {"chain-sums", chainSums},
    {"merge-scopes", mergeScopes},
});

struct Entry {
  unsigned fromLevel;
  decltype(Pass::run) run;
};

constexpr auto beforeTabulation = std::to_array<Entry>({
    {0, removeSingletons},
    {1, fold},
    {1, clampCosts},
    {1, dropIgnored},
    {3, lowerAlldiff},
    {3, splitFormulas},
    {3, chainSums},
    {0, lowerGlobals},
    {0, findRuns},
    // Again, for the functions that the passes above have added.
    {1, clampCosts},
    {2, chooseDefaults},
    {1, dropZero},
    {2, shareFormulas},
});

constexpr auto afterTabulation = std::to_array<Entry>({
    {0, warnUnsatisfiable},
    {1, dropIgnored},
    {1, dropZero},
    {2, shareTables},
    {3, mergeScopes},
    {3, shareTables},
    {0, chooseIntervals},
});

PassList passesOf(ArrayRef<Entry> entries, unsigned level) {
  PassList list;
  for (const Entry &entry : entries)
    if (entry.fromLevel <= level)
      list.push_back(
          llvm::find_if(passes, [&](const Pass &pass) { return pass.run == entry.run; }));
  return list;
}

} // namespace

ArrayRef<Pass> allPasses() { return passes; }

const Pass *findPass(StringRef name) {
  const auto *found = llvm::find_if(passes, [&](const Pass &pass) { return pass.name == name; });
  return found == passes.end() ? nullptr : found;
}

PassList passesBeforeTabulation(unsigned level, const ir::Module &module) {
  return passesOf(beforeTabulation,
                  module.reformulated ? std::min(level, reformulationLevel - 1) : level);
}

PassList passesAfterTabulation(unsigned level) { return passesOf(afterTabulation, level); }

} // namespace cpc::passes
