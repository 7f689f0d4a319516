#include "cpc/Passes/Pipeline.h"

namespace cpc::passes {
namespace {

constexpr unsigned onlyByName = UINT32_MAX;

/// Another run of a pass that stands earlier in the pipeline.
constexpr Pass again(StringRef name, unsigned level) { return {name, level, nullptr}; }

/// A pass is registered by its line here. Users write its name, so that never changes.
constexpr auto pipeline = std::to_array<Pass>({
    {"chain-definitions", 3, chainDefinitions},
    {"inline-definitions", 0, inlineDefinitions},
    {"remove-singletons", 0, removeSingletons},
    {"expand-conditions", 0, expandConditions},
    {"fold", 1, fold},
    {"clamp-costs", 1, clampCosts},
    {"drop-ignored", 1, dropIgnored},
    {"drop-outer-function", 3, dropOuterFunction},
    {"split-formulas", 3, splitFormulas},
    {"name-longhand", 3, nameLonghand},
    {"bound-extremes", 3, boundExtremes},
    {"name-totals", 3, nameTotals},
    {"price-matchings", 3, priceMatchings},
    {"narrow-domains", 3, narrowDomains},
    {"rank-stops", 3, rankStops},
    {"expand-circuit", 0, expandCircuit},
    {"use-intervals", 3, useIntervals},
    {"pair-variables", 3, pairVariables},
    {"cut-formulas", 3, cutFormulas},
    {"lower-alldiff", onlyByName, lowerAlldiff},
    {"chain-sums", onlyByName, chainSums},
    {"expand-alldiff", 0, expandAlldiff},
    {"lower-globals", 0, lowerGlobals},
    {"find-runs", 0, findRuns},
    again("clamp-costs", 1),
    {"choose-defaults", 2, chooseDefaults},
    {"drop-zero", 1, dropZero},
    {"share-formulas", 2, shareFormulas},
    {"tabulate", 0, nullptr},
    {"warn-unsatisfiable", 0, warnUnsatisfiable},
    again("drop-ignored", 1),
    again("drop-zero", 1),
    {"share-tables", 2, shareTables},
    {"merge-scopes", 3, mergeScopes},
    again("share-tables", 3),
    {"choose-intervals", 0, chooseIntervals},
});

PassList passesOf(ArrayRef<Pass> entries, unsigned level) {
  PassList list;
  for (const Pass &entry : entries)
    if (entry.level <= level)
      list.push_back(findPass(entry.name));
  return list;
}

/// The passes of -O3 must not run again on their own result.
unsigned levelFor(const ir::Module &module, unsigned level) {
  return module.reformulated ? std::min(level, reformulationLevel - 1) : level;
}

} // namespace

SmallVector<StringRef> passNames() {
  SmallVector<StringRef> names;
  for (const Pass &pass : pipeline)
    if (findPass(pass.name) == &pass)
      names.push_back(pass.name);
  return names;
}

const Pass *findPass(StringRef name) {
  const auto *found = llvm::find_if(pipeline, [&](const Pass &pass) { return pass.name == name; });
  return found == pipeline.end() ? nullptr : found;
}

PassList passesBeforeTabulation(unsigned level, const ir::Module &module) {
  return passesOf(ArrayRef(pipeline).take_until(std::mem_fn(&Pass::isTabulation)),
                  levelFor(module, level));
}

PassList passesNamed(ArrayRef<std::string> names, const ir::Module &module) {
  PassList list;
  const auto require = [&](StringRef name) {
    if (!llvm::is_contained(list, findPass(name)))
      list.push_back(findPass(name));
  };
  const bool hasConditions = llvm::any_of(module.formulas, ir::hasNamedCondition);
  for (const StringRef name : names) {
    const Pass *pass = findPass(name);
    const bool lowersDefinitions = pass->run == chainDefinitions || pass->run == inlineDefinitions;
    if (list.empty() && !module.definitions.empty() && !lowersDefinitions)
      require("inline-definitions");
    if (hasConditions && !lowersDefinitions &&
        (pass->level >= reformulationLevel || pass->isTabulation()))
      require("expand-conditions");
    list.push_back(pass);
  }
  return list;
}

PassList passesThatLeavePlainFormulas() {
  return {findPass("inline-definitions"), findPass("expand-conditions"), findPass("expand-circuit"),
          findPass("expand-alldiff")};
}

PassList passesThatKeepLinesApart(unsigned level, const ir::Module &module) {
  PassList list = passesOf(pipeline, levelFor(module, level));
  llvm::erase_if(list, [](const Pass *pass) {
    return llvm::is_contained({chainDefinitions, nameLonghand, nameTotals, priceMatchings,
                               narrowDomains, pairVariables, lowerGlobals, mergeScopes,
                               chooseIntervals, warnUnsatisfiable},
                              pass->run);
  });
  return list;
}

PassList passesFromTabulation(unsigned level) {
  return passesOf(ArrayRef(pipeline).drop_until(std::mem_fn(&Pass::isTabulation)), level);
}

} // namespace cpc::passes
