// Where -O3 need not keep each solution once: the optimum stays, no solution is gained or lost,
// none costs less than in the model, and no bound is too high.
#include "NaturalModel.h"
#include "SolverCheck.h"

#include <llvm/Support/FormatVariadic.h>

namespace cpc::test {
namespace {

using passes::Keep;

struct Outcome {
  bool isCompiled = false;
  ir::Cost bound = 0;
  /// Of the model's solutions, whether or not the output has it.
  std::optional<ir::Cost> optimum = std::nullopt;
  ir::Module module = {};
};

/// `narrow` has the solutions of `model`, and is small enough for brute force.
Outcome check(const std::string &model, const std::string &narrow, Random &random) {
  Outcome outcome;
  auto expected = bruteForce(readModel(narrow)->module);
  REQUIRE(expected);
  Solutions solutions = expected.value_or(Solutions());
  driver::Options options = optionsForSolver(3);
  options.limits.tuples = 1'000'000;
  options.limits.work = 1e9;
  options.keep = random.below(3) == 0 ? Keep::Optimum : Keep::Ranking;
  options.reportBound = [&](ir::Cost bound) { outcome.bound = bound; };
  std::vector<ir::Cost> costs;
  llvm::append_range(costs, llvm::make_second_range(solutions));
  llvm::sort(costs);
  if (!costs.empty())
    outcome.optimum = costs.front();
  // Mostly a good solution is known, as in a race.
  if (!costs.empty() && random.below(4) != 0) {
    costs.erase(llvm::unique(costs), costs.end());
    options.knownCost = costs[random.below(std::min<size_t>(costs.size(), 4))];
    std::erase_if(solutions, [&](const auto &each) { return each.second >= options.knownCost; });
  }
  INFO(model, "keep ", static_cast<int>(options.keep), ", known ", options.knownCost.value_or(-1));
  const auto compilation = readModel(model, options);
  outcome.isCompiled = compilation->prepare(driver::Product::Wcsp);
  REQUIRE(outcome.bound <= outcome.optimum.value_or(INT64_MAX));
  if (outcome.isCompiled)
    checkOptimum(readModel(model)->module, *compilation, solutions);
  outcome.module = compilation->module.clone();
  return outcome;
}

std::string numbers(Random &random, int64_t count, int64_t least, int64_t greatest) {
  std::vector<std::string> words;
  while (std::ssize(words) < count)
    words.push_back(std::to_string(between(random, least, greatest)));
  return "[" + llvm::join(words, ", ") + "]";
}

std::string loadModel(Random &random) {
  std::string model = oneOf(random, {"p\n", "p decimals=1\n"});
  const bool hasDecimals = model != "p\n";
  model += "t = " + numbers(random, 7, random.below(5) == 0 ? -5 : 1, 30) + "\n";
  if (random.below(4) == 0) {
    model += "x[1..4, 1..3] 0 1\nfor i in 1..4: hard(sum(x[i, k] for k in 1..3) " +
             oneOf(random, {"==", ">="}) + " 1)\n";
    model += "load[k in 1..3] = sum(t[i] * x[i, k] for i in 1..4)\nwho[i in 1..7] = x[1, 1] + 1\n";
  } else {
    model += "who[1..7] " + oneOf(random, {"1..3", "1..3", "3 1 2", "0..3"}) + "\n";
    model += "load[k in 1..3] = sum(t[i] * (who[i] == k) for i in 1..7)\n";
  }
  const std::string capacity = std::to_string(between(random, 30, 70));
  if (random.below(2) == 0)
    model += "for k in 1..3: hard(load[k] " + oneOf(random, {"<= ", "< ", "in 9..", "+ 30 >= "}) +
             capacity + ")\n";
  if (random.below(8) == 0)
    return model + "used[1..3] 0 1\nfor k in 1..3: hard(load[k] <= " + capacity +
           " * used[k])\nminimize sum(used)\n";
  if (hasDecimals && random.below(3) == 0)
    return model + oneOf(random, {"minimize", "maximize"}) +
           " sqrt(sum((load[k] - 30)^2 for k in 1..3))\n";
  return model +
         oneOf(random, {"minimize max(load)", "maximize min(load)", "maximize max(load)",
                        "minimize max(load) - min(load)", "minimize max(who)",
                        "minimize 3 * max(0, max(load) - 40) + load[1]",
                        "minimize count(any(who[i] == k for i in 1..7) for k in 1..3)",
                        "maximize count(all(who[i] != k for i in 1..7) for k in 1..3)"}) +
         "\n";
}

} // namespace

TEST_CASE("natural formulas keep their optimum with one-sided variables") {
  unsigned cut = 0;
  unsigned models = 0;
  forEachSeed(150, [&](Random &random) {
    const NaturalModel model = anyModel(random);
    cut += check(model.wide, model.narrow, random).module.variables.size() > 9;
    ++models;
  });
  CHECK(cut >= models / 20);
}

TEST_CASE("schedules keep their optimum when their horizons are narrowed") {
  unsigned narrowed = 0;
  unsigned models = 0;
  forEachSeed(60, [&](Random &random) {
    NaturalModel model(random, 4, 300, 3);
    for (int64_t lines = between(random, 2, 5); lines > 0; --lines)
      model.add(model.scheduleLine());
    narrowed += !check(model.wide, model.narrow, random).module.legend.skipped.empty();
    ++models;
  });
  CHECK(narrowed >= models / 4);
}

TEST_CASE("loads that are added up bound the optimum, and often reach it") {
  unsigned tight = 0;
  unsigned models = 0;
  forEachSeed(80, [&](Random &random) {
    const std::string model = loadModel(random);
    const Outcome outcome = check(model, model, random);
    REQUIRE(outcome.isCompiled);
    tight += outcome.bound > 0 && outcome.bound == outcome.optimum;
    ++models;
  });
  CHECK(tight >= models / 5);
}

TEST_CASE("tasks that exclude each other bound the optimum, and often reach it") {
  unsigned tight = 0;
  unsigned models = 0;
  forEachSeed(30, [&](Random &random) {
    std::string model = "p\nd = " + numbers(random, 4, 1, 4) + "\n";
    model += "r = " + numbers(random, 4, 0, 3) + "\ns[i in 1..4] r[i]..12\n";
    model += "for i, j in 1..4 if i < j && " + oneOf(random, {"1", "1", "i + j != 5"});
    model += ": hard(s[i] + d[i] + " + oneOf(random, {"0", "i % 2"}) +
             " <= s[j] || s[j] + d[j] <= s[i])\n";
    model += oneOf(random, {"minimize max(s[i] + d[i] for i in 1..4)\n", "maximize min(s)\n"});
    const Outcome outcome = check(model, model, random);
    tight += outcome.bound > 0 && outcome.bound == outcome.optimum;
    ++models;
  });
  CHECK(tight >= models / 3);
}

TEST_CASE("the price of a matching changes no solution's cost") {
  forEachSeed(40, [](Random &random) {
    std::string model = oneOf(random, {"p\n", "p 60\n"});
    const int64_t values = between(random, 5, 6);
    for (const std::string name : {"a", "b", "c", "d", "e"}) {
      model += name + " " + oneOf(random, {"1..", "1..", "2..", "3.."}) + std::to_string(values);
      model += "\nw" + name + " = " + numbers(random, values, -1, 20) + "\n";
      if (random.below(6) != 0)
        model += llvm::formatv("w{0}[{0}]\n", name).str();
    }
    model += "hard(alldiff(a, b, c, d, e))\n";
    model +=
        oneOf(random, {"", "hard(a < b)\n", "soft(4, c + 1 == d)\n", "hard(alldiff(e, a, c))\n"});
    checkSolutions(model, 3);
  });
}

} // namespace cpc::test
