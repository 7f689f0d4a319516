// toulbar2 lists the solutions of cpc's output, and they must be exactly the assignments that the
// source allows, once each and at the source's cost.
#include "ModelMaker.h"
#include "SolverCheck.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::test {

TEST_CASE("-O3 keeps the solutions of -O0, one to one and at the same cost") {
  forEachSeed(100, [](Random &random) {
    const bool isBoolean = random.below(3) == 0;
    ModelMaker maker(random, isBoolean ? 9 : 5);
    std::string model = oneOf(random, {"p\n", "p\n", "p 12\n"});
    model += isBoolean ? maker.variables(2, 2) : maker.variables(3, 4);
    for (int64_t lines = between(random, 1, 3); lines > 0 || model.back() != '\n'; --lines) {
      model += maker.formula();
      model += model.ends_with(" + ") ? "" : "\n";
    }
    checkSolutions(model, 0);
    checkSolutions(model, 3);
  });
}

TEST_CASE("globals keep their meaning on unlike domains, constants and repeated variables") {
  forEachSeed(100, [](Random &random) {
    ModelMaker maker(random, 5);
    std::string model = oneOf(random, {"p\n", "p 6\n"});
    model += maker.variables(1, 3);
    model += maker.global() + "\n";
    checkSolutions(model, static_cast<unsigned>(random.below(4)));
  });
}

TEST_CASE("interval variables give the optimum of enumerated ones") {
  forEachSeed(200, [](Random &random) {
    ModelMaker maker(random, 3);
    std::string lines = "k 6\n";
    for (const std::string name : {"a", "b", "c"}) {
      lines += name + " k -1 <= 0 0\n";
      const std::string test = name + oneOf(random, {" == 4", " > 2", " != 1", " < 5"});
      lines += random.below(2) == 0
                   ? ""
                   : oneOf(random, {"soft(2, ", "soft(5, ", "hard("}) + test + ")\n";
    }
    for (int64_t count = between(random, 1, 4); count > 0; --count)
      if (const std::string line = maker.global(3); line[0] != line[2])
        lines += line + "\n";
    if (random.below(2) == 0)
      lines += maker.specialDisjunction(oneOf(random, {"a b", "c a", "a k", "k b"})) + "\n";
    driver::Options options = optionsForSolver(static_cast<unsigned>(random.below(4)));
    if (random.below(3) == 0)
      options.definitions = {"c=" + std::to_string(between(random, -1, 6))};
    const std::string header = oneOf(random, {"p\n", "p 9\n"});
    INFO(header, lines, "level ", options.level, " ", llvm::join(options.definitions, ""));
    const auto expected =
        bruteForce(readModel(header + "a 0..6\nb 1..6\nc -1..6\n" + lines, options)->module)
            .value_or(Solutions());

    const std::string model = header + "a 0..20000\nb 1..20000\nc -1..30000\n" + lines;
    const auto compilation = readModel(model, options);
    REQUIRE(compilation->prepare(driver::Product::Wcsp));
    const solution::Answer best = runSolver(readModel(model, options)->module, *compilation, false);
    REQUIRE(compilation->module.variables.front().isInterval());
    REQUIRE(best.solutions.empty() == expected.empty());
    if (!expected.empty())
      REQUIRE(best.solutions.back().cost ==
              llvm::min_element(expected, llvm::less_second())->second);
  });
}

} // namespace cpc::test
