// Compares what toulbar2 finds in cpc's output with brute force on the source. The solver is the
// one on PATH, or the one that CPC_TEST_SOLVER names.
#pragma once

#include "Harness.h"
#include "cpc/Solution/Answer.h"

#include <map>

namespace cpc::test {

/// The values of the variables, and the cost.
using Solutions = std::multimap<std::vector<int64_t>, ir::Cost>;

std::string solverPath();

/// Nothing, if some result is not a cost.
std::optional<Solutions> bruteForce(const ir::Module &module);

/// Options that write for the solver's own version.
driver::Options optionsForSolver(unsigned level);

/// What the solver prints on `compilation`, which is prepared as a file with this suffix.
std::string solverLog(driver::Compilation &compilation, ArrayRef<StringRef> flags,
                      StringRef suffix = "wcsp");

/// The best solution of `compilation`, which is prepared, or all, in the variables of `source`.
solution::Answer runSolver(const ir::Module &source, driver::Compilation &compilation, bool all,
                           StringRef suffix = "wcsp");

/// The solver must list exactly `expected`, and prove the least of their costs.
void checkSolutions(const ir::Module &source, driver::Compilation &compilation,
                    const Solutions &expected);

/// For an output that keeps only the optimum, or the ranking. The solver must prove the least cost
/// of `expected`. What it lists must be in `expected` at no higher cost, and a whole list must have
/// all of it.
void checkOptimum(const ir::Module &source, driver::Compilation &compilation,
                  const Solutions &expected);

/// `checkSolutions` for a model that is small enough for brute force. It may be one with an error.
void checkSolutions(const std::string &model, unsigned level);

} // namespace cpc::test
