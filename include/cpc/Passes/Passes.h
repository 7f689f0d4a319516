// The passes, IR to IR. Each keeps the cost of every assignment of the user's variables, unless
// `Context::keep` asks for less.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Structure/Structure.h"
#include "cpc/Support/Diagnostics.h"
#include "cpc/Target/Toulbar2.h"

namespace cpc::passes {

/// What the output must keep of the model. Each gives up more than the one before.
enum class Keep : uint8_t {
  /// Solutions correspond one to one, at equal costs.
  Solutions,
  /// The optimum. Each solution is one of the model, which may cost less there, since added
  /// variables may be mere bounds. Domains may lose values at their ends, but no index moves.
  Optimum,
  /// Which solutions are best. Indices and costs are to be read by Module::legend, so this is for a
  /// file that no user sees.
  Ranking,
};

struct Context {
  Diagnostics &diagnostics;
  const Limits &limits;
  unsigned threads = 1;
  bool wantsRemarks = false;
  target::Solver solver = {};
  /// About how many rows a formula's table would have, if that can be told; infinite if it would be
  /// refused. The passes of -O3 need it.
  function_ref<std::optional<double>(const ir::Formula &)> estimateRows = nullptr;
  /// False if the output's format cannot have arithmetic keywords.
  bool allowsIntervals = true;
  /// What a line becomes must hold without the other lines.
  bool keepsLinesApart = false;
  Keep keep = Keep::Solutions;
  /// The UB is the cost of a known solution, so it is no fault of the model if nothing is below it.
  bool hasSolution = false;
  /// False if the product is IR, for which no table is too large.
  bool willTabulate = true;
  /// Gets a cost below which the model has no solution. Without it, no pass looks for one.
  std::function<void(ir::Cost)> reportBound = nullptr;
  /// Gets a value index for each variable of the model, which may well be a good solution.
  std::function<void(ArrayRef<uint32_t>)> suggest = nullptr;
  /// A model is refused if its expansions would take more than this.
  std::optional<double> maxBytes = std::nullopt;
  /// What expand-conditions has taken apart, for narrow-domains to see whole.
  std::vector<structure::Resource> expandedResources = {};
};

/// Writes each definition out in the functions that read it. A sum of costs becomes its terms.
void inlineDefinitions(ir::Module &module, Context &context);

/// Rewrites the named conditions in plain operators, alldiffs and rounds. One that is required
/// becomes a function for each of its parts. A model that would be too large is refused first.
void expandConditions(ir::Module &module, Context &context);

/// Replaces each constant or pinned variable by its value, and drops it from formulas and tables.
void removeSingletons(ir::Module &module, Context &context);

/// Leaves only globals that toulbar2 can take: their variables are distinct and not constant, and
/// a value has one index in all their domains. Adds variables or makes tables where needed.
void lowerGlobals(ir::Module &module, Context &context);

/// Folds constants, and whatever range analysis decides.
void fold(ir::Module &module, Context &context);

/// Makes costs at or above the header's UB forbidden.
void clampCosts(ir::Module &module, Context &context);

/// Drops from each scope the variables that its function ignores.
void dropIgnored(ir::Module &module, Context &context);

/// Drops the functions that always cost 0.
void dropZero(ir::Module &module, Context &context);

/// Gives each table its most frequent cost as the default.
void chooseDefaults(ir::Module &module, Context &context);

/// Makes equal formulas one, which is then enumerated and written once.
void shareFormulas(ir::Module &module, Context &context);

/// Makes equal tables one, which is then written once.
void shareTables(ir::Module &module, Context &context);

/// Warns of each table that forbids every tuple.
void warnUnsatisfiable(ir::Module &module, Context &context);

/// Turns each formula on one variable that is too wide to enumerate into keywords, one for each
/// run of values with the same cost.
void findRuns(ir::Module &module, Context &context);

/// Makes interval variables of the large ranges whose every use allows it.
void chooseIntervals(ir::Module &module, Context &context);

/// Rewrites each alldiff as a conjunction over its pairs.
void expandAlldiff(ir::Module &module, Context &context);

/// Rewrites each circuit, subcircuit and routes as a walk, with a choice for each step.
void expandCircuit(ir::Module &module, Context &context);

// The passes of -O3 follow. For Keep::Solutions, each variable that they add is determined by the
// user's.

/// Makes variables of the definitions that have few values, and writes out the others.
void chainDefinitions(ir::Module &module, Context &context);

/// For Keep::Ranking: where the only cost is a rising function of a sum, the sum becomes the cost.
void dropOuterFunction(ir::Module &module, Context &context);

/// Splits formulas into functions of fewer variables, by logic and algebra alone.
void splitFormulas(ir::Module &module, Context &context);

/// Makes an alldiff of each set of variables whose pairs must all differ.
void nameLonghand(ir::Module &module, Context &context);

/// From Keep::Optimum on: a cost that rises with a maximum gets a variable that bounds its terms.
void boundExtremes(ir::Module &module, Context &context);

/// Where sums extend each other, as a running total does, makes each a variable.
void nameTotals(ir::Module &module, Context &context);

/// Drops the values that the hard conditions and the UB rule out, and states the bounds that only
/// several conditions together give.
void narrowDomains(ir::Module &module, Context &context);

/// Makes a constant cost of the cheapest matching of each hard alldiff.
void priceMatchings(ir::Module &module, Context &context);

/// Gives each stop of a hard circuit, subcircuit or routes a variable for its rank.
void rankStops(ir::Module &module, Context &context);

/// Makes interval variables of wide ranges, where all that is said of them can be said in keywords.
void useIntervals(ir::Module &module, Context &context);

/// Gives one variable to those that always come together, such as the two coordinates of a place.
void pairVariables(ir::Module &module, Context &context);

/// Splits formulas, and cuts what is still large at subexpressions, which become variables.
void cutFormulas(ir::Module &module, Context &context);

/// cutFormulas, but only for the formulas with a hard alldiff, or for the functions of one sum.
void lowerAlldiff(ir::Module &module, Context &context);
void chainSums(ir::Module &module, Context &context);

/// Adds up tables on the same variables, where that makes the file smaller.
void mergeScopes(ir::Module &module, Context &context);

} // namespace cpc::passes
