#include "SolverCheck.h"

#include <llvm/Support/Process.h>

#include <set>

namespace cpc::test {

std::string solverPath() {
  return llvm::sys::Process::GetEnv("CPC_TEST_SOLVER").value_or("toulbar2");
}

static std::vector<int64_t> valuesOf(const ir::Module &module,
                                     const solution::Assignment &assignment) {
  std::vector<int64_t> values;
  for (const auto [variable, index] : llvm::zip_equal(module.variables, assignment))
    values.push_back((*variable.domain)[index]);
  return values;
}

std::optional<Solutions> bruteForce(const ir::Module &module) {
  ir::Sizes sizes;
  for (const ir::Variable &variable : module.variables)
    sizes.push_back(variable.pin || module.isDefined(sizes.size()) ? 1 : variable.domain->size());
  ir::Tuple tuple(sizes.size());
  Solutions solutions;
  do {
    solution::Assignment assignment;
    for (const auto [variable, index] : llvm::zip_equal(module.variables, tuple))
      assignment.push_back(variable.pin.value_or(index));
    Diagnostics ignored;
    const auto evaluation = solution::evaluate(module, assignment, ignored);
    if (!evaluation)
      return std::nullopt;
    if (!module.forbids(evaluation->total))
      solutions.emplace(valuesOf(module, assignment), evaluation->total);
  } while (ir::nextTuple(tuple, sizes));
  return solutions;
}

driver::Options optionsForSolver(unsigned level) {
  static const target::Version version =
      *target::versionIn(runOnFile(solverPath(), {}, "wcsp", target::emptyProblem));
  driver::Options options;
  options.level = level;
  options.solver.version = version;
  return options;
}

std::string solverLog(driver::Compilation &compilation, ArrayRef<StringRef> flags,
                      StringRef suffix) {
  StringSink text;
  compilation.write(text);
  const auto needed = flagsFor(compilation.module, compilation.options.solver);
  SmallVector<StringRef> all(needed.begin(), needed.end());
  all.push_back("-s");
  llvm::append_range(all, flags);
  return runOnFile(solverPath(), all, suffix, text.text);
}

static solution::Answer answerWith(ArrayRef<StringRef> flags, const ir::Module &source,
                                   driver::Compilation &compilation, StringRef suffix) {
  SourceManager sources;
  Diagnostics diagnostics;
  const Source &log = llvm::cantFail(sources.addText("log", solverLog(compilation, flags, suffix)));
  solution::Answer answer =
      solution::interpret(log, source, !flags.empty(), {}, diagnostics, compilation.module.legend);
  REQUIRE_MESSAGE(!diagnostics.hasErrors(), diagnostics.kept().front().message);
  return answer;
}

solution::Answer runSolver(const ir::Module &source, driver::Compilation &compilation, bool all,
                           StringRef suffix) {
  const StringRef flag = "-a";
  return answerWith(all ? ArrayRef(flag) : std::nullopt, source, compilation, suffix);
}

static void checkBest(const ir::Module &source, driver::Compilation &compilation,
                      const Solutions &expected) {
  const solution::Answer best = runSolver(source, compilation, false);
  REQUIRE((best.verdict ==
           (expected.empty() ? solution::Verdict::Infeasible : solution::Verdict::Optimal)));
  if (!expected.empty())
    REQUIRE(best.solutions.back().cost == llvm::min_element(expected, llvm::less_second())->second);
}

void checkOptimum(const ir::Module &source, driver::Compilation &compilation,
                  const Solutions &expected) {
  checkBest(source, compilation, expected);
  // Reading the log holds each cost to the source.
  const solution::Answer all = answerWith(StringRef("-a=2000"), source, compilation, "wcsp");
  std::set<std::vector<int64_t>> found;
  for (const solution::Solution &each : all.solutions)
    REQUIRE(expected.contains(*found.insert(valuesOf(source, each.assignment)).first));
  if (all.isComplete)
    REQUIRE(found.size() == expected.size());
}

void checkSolutions(const ir::Module &source, driver::Compilation &compilation,
                    const Solutions &expected) {
  Solutions found;
  for (const solution::Solution &each : runSolver(source, compilation, true).solutions)
    found.emplace(valuesOf(source, each.assignment), each.cost.value_or(ir::forbidden));
  REQUIRE(found.size() == expected.size());
  REQUIRE((found == expected));
  checkBest(source, compilation, expected);
}

void checkSolutions(const std::string &model, unsigned level) {
  INFO(model, "level ", level);
  const auto source = readModel(model);
  const auto compilation = readModel(model, optionsForSolver(level));
  const auto expected = bruteForce(source->module);
  REQUIRE(compilation->prepare(driver::Product::Wcsp) == expected.has_value());
  if (expected)
    checkSolutions(source->module, *compilation, *expected);
}

} // namespace cpc::test
