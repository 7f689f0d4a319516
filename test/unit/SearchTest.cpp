// The graph of the local search against a full evaluation, and the search against brute force.
#include "GraphCheck.h"
#include "SearchModels.h"
#include "SolverCheck.h"
#include "cpc/Solve/Race.h"
#include "cpc/Structure/Bounds.h"

namespace cpc::test {
namespace {

using search::Graph;

std::optional<ir::Cost> leastOf(const Solutions &all) {
  return all.empty() ? std::nullopt
                     : std::optional(llvm::min_element(all, llvm::less_second())->second);
}

} // namespace

TEST_CASE("values that are kept up to date equal a full evaluation, after moves and undos") {
  forEachSeed(800, [](Random &random) {
    const std::string model = randomSearchModel(random);
    INFO(model);
    const auto compilation = readModel(model);
    checkGraph(compilation->module, random);
  });
}

TEST_CASE("the local search finds the optimum of a small model, and the same way each time") {
  forEachSeed(280, [](Random &random) {
    const std::string model = randomSearchModel(random);
    INFO(model);
    const auto compilation = readModel(model);
    const auto all = bruteForce(compilation->module);
    if (!all)
      return;
    const double optimum = leastOf(*all) ? static_cast<double>(*leastOf(*all)) : ir::infinity;
    const Graph graph = search::buildGraph(compilation->module, [] {});
    REQUIRE(graph.nodes[graph.objective].lo <= optimum);
    REQUIRE(leastTotal(structure::Structure(compilation->module, {})) <=
            leastOf(*all).value_or(INT64_MAX));
    const auto run = [&] {
      constexpr uint64_t slice = 20'000;
      constexpr uint64_t patience = 50'000'000;
      search::LocalSearch own(graph, 1, {}, [] {});
      do
        own.advance(slice, ir::infinity);
      while (own.bestCost() > optimum && !own.isFinished() && own.workDone() < patience);
      REQUIRE(own.bestCost() == optimum);
      return own.best();
    };
    REQUIRE(run() == run());
  });
}

TEST_CASE("the race agrees with brute force on the status, the cost and the bound") {
  forEachSeed(150, [](Random &random) {
    const std::string model = randomSearchModel(random);
    driver::Options compiling = optionsForSolver(3);
    compiling.threads = static_cast<unsigned>(between(random, 1, 4));
    const auto compilation = readModel(model, compiling);
    const auto all = bruteForce(compilation->module);
    if (!all)
      return;
    solve::RaceOptions options;
    options.solver = llvm::cantFail(solve::findSolver(solverPath()));
    options.timeLimit = 100;
    // With no head start, either search may win.
    options.headStart = 0;
    options.announce = [](ArrayRef<RenderedDiagnostic>) {};
    for (const ir::Variable &variable :
         random.below(2) == 0 ? ArrayRef(compilation->module.variables) : std::nullopt)
      options.start.push_back(static_cast<uint32_t>(random.below(variable.domain->size())));
    INFO(model, "threads: ", compiling.threads);
    const solve::RaceResult result = solve::race(*compilation, options, Timer());
    const auto optimum = leastOf(*all);
    REQUIRE((result.answer.verdict ==
             (optimum ? solution::Verdict::Optimal : solution::Verdict::Infeasible)));
    REQUIRE(result.answer.bound == optimum);
    if (optimum)
      REQUIRE(result.answer.solutions.back().cost == optimum);
  });
}

} // namespace cpc::test
