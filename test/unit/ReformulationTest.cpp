// The promises of -O3, on formulas as people write them: the same solutions at the same costs, and
// no refusal or large file where -O2 has none.
#include "NaturalModel.h"
#include "SolverCheck.h"

namespace cpc::test {
namespace {

/// With low limits, so that a formula which is left whole does not take long.
std::unique_ptr<driver::Compilation> readAt(const NaturalModel &model, unsigned level) {
  driver::Options options = optionsForSolver(level);
  options.limits.tuples = level == 3 ? 1'000'000 : 200'000;
  options.limits.work = 1e9;
  return readModel(model.wide, options);
}

/// Returns the module that the solver got, unless the model is refused.
std::optional<ir::Module> check(const NaturalModel &model) {
  INFO(model.wide);
  const auto compilation = readAt(model, 3);
  if (!compilation->prepare(driver::Product::Wcsp))
    return std::nullopt;
  const auto expected = bruteForce(readModel(model.narrow)->module);
  REQUIRE(expected);
  checkSolutions(readModel(model.wide)->module, *compilation, expected.value_or(Solutions()));
  return compilation->module.clone();
}

} // namespace

TEST_CASE("natural formulas keep their solutions, one to one and at the same cost") {
  unsigned cut = 0;
  unsigned models = 0;
  forEachSeed(150, [&](Random &random) {
    const auto module = check(anyModel(random));
    cut += module && module->variables.size() > 9;
    ++models;
  });
  CHECK(cut >= models / 10);
}

TEST_CASE("-O3 compiles what -O2 does, to at most twice the bytes and 100 KB") {
  forEachSeed(300, [](Random &random) {
    const NaturalModel model = anyModel(random);
    INFO(model.wide);
    if (const auto plain = readAt(model, 2); plain->prepare(driver::Product::Wcsp))
      REQUIRE(outputOf(*readAt(model, 3)).size() <= (2 * outputOf(*plain).size()) + 100'000);
  });
}

TEST_CASE("sums with too many partial sums keep their solutions as knapsacks") {
  unsigned withKnapsacks = 0;
  unsigned models = 0;
  forEachSeed(12, [&](Random &random) {
    NaturalModel model(random, 6, 100, 3);
    std::string line = oneOf(random, {"hard(", "soft(3, ", "hard(a > 0 || "});
    line += model.sum(99'999) + " + 70001 * b - 30011 * c + 50021 * e - 9001 * f";
    line += oneOf(random, {" <= ", " > ", " != "});
    model.add(line + std::to_string(between(random, 0, 2'000'000)) + ")");
    const auto module = check(model);
    withKnapsacks += module && !module->globals.empty();
    ++models;
  });
  CHECK(withKnapsacks >= models / 2);
}

TEST_CASE("a long choice keeps its solutions when it is made in rounds") {
  forEachSeed(5, [](Random &random) {
    std::string model = "p\na 0..2\nb 1..3\nc 0 5\nd 2 4\ni 0..599\nhard(i % 37 == 5)\n";
    for (int branch = 0; branch < 599; ++branch)
      model += "i == " + std::to_string(branch) + " ? " +
               oneOf(random, {"a", "b", "c", "d", "a + 1", "7"}) + " : ";
    checkSolutions(model + "b\n", 3);
  });
}

TEST_CASE("rectangles keep their solutions with one variable for each place") {
  forEachSeed(10, [](Random &random) {
    NaturalModel model(random, 6, 6, 3);
    for (const auto &[first, second] : {std::pair(0U, 1U), {0, 2}, {1, 2}})
      model.add(model.overlapLine(first, second));
    const auto module = check(model);
    REQUIRE((module && module->variables.size() == 9));
  });
}

TEST_CASE("schedules keep their solutions on interval variables") {
  unsigned withIntervals = 0;
  unsigned models = 0;
  forEachSeed(100, [&](Random &random) {
    NaturalModel model(random, 4, 300, 3);
    for (int64_t lines = between(random, 2, 5); lines > 0; --lines)
      model.add(model.scheduleLine());
    const auto module = check(model);
    withIntervals +=
        module && llvm::any_of(module->variables, std::mem_fn(&ir::Variable::isInterval));
    ++models;
  });
  CHECK(withIntervals >= models / 3);
}

} // namespace cpc::test
