// The passes, IR to IR. Each keeps the cost of every assignment of the user's variables.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"
#include "cpc/Target/Toulbar2.h"

namespace cpc::passes {

struct Context {
  Diagnostics &diagnostics;
  const Limits &limits;
  unsigned threads = 1;
  bool wantsRemarks = false;
  target::Solver solver = {};
  /// About how many rows a formula's table would have. The passes of -O3 need it.
  function_ref<double(const ir::Formula &)> estimateRows = nullptr;
  /// False if the output's format cannot have arithmetic keywords.
  bool allowsIntervals = true;
  /// What a line becomes must hold without the other lines.
  bool keepsLinesApart = false;
};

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

// The passes of -O3 follow. Each variable that they add is determined by the user's.

/// Splits formulas into functions of fewer variables, by logic and algebra alone.
void splitFormulas(ir::Module &module, Context &context);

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
