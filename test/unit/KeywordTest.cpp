// The keywords that cpc chooses, at the edges of what it gives them: with prices, on wide domains,
// with costs of mixed magnitude, and with labels in cfn. Each optimum is held to brute force.
#include "SolverCheck.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::test {
namespace {

std::string number(Random &random, int64_t least, int64_t greatest) {
  return std::to_string(between(random, least, greatest));
}

std::string listOf(int64_t count, function_ref<std::string()> item, StringRef separator = ", ") {
  std::vector<std::string> items;
  while (count-- > 0)
    items.push_back(item());
  return llvm::join(items, separator);
}

/// A price for each value of each of x[1..count], whose values are 1..values.
std::string prices(Random &random, int64_t count, int64_t values) {
  const auto row = [&] { return "[" + listOf(values, [&] { return number(random, 0, 9); }) + "]"; };
  return "price = [" + listOf(count, row) + "]\nminimize sum(price[i, x[i]] for i in 1.." +
         std::to_string(count) + ")\n";
}

std::optional<ir::Cost> optimumOf(const std::string &model) {
  const Solutions all = bruteForce(readModel(model)->module).value_or(Solutions());
  return all.empty() ? std::nullopt
                     : std::optional(llvm::min_element(all, llvm::less_second())->second);
}

void checkOptimum(const std::string &model, std::optional<ir::Cost> expected,
                  driver::Product product = driver::Product::Wcsp) {
  INFO(model);
  const auto compilation = readModel(model, optionsForSolver(3));
  REQUIRE(compilation->prepare(product));
  const solution::Answer best = runSolver(readModel(model)->module, *compilation, false,
                                          product == driver::Product::Cfn ? "cfn" : "wcsp");
  REQUIRE(
      (best.verdict == (expected ? solution::Verdict::Optimal : solution::Verdict::Infeasible)));
  if (expected)
    REQUIRE(best.solutions.back().cost == expected);
}

/// An assignment problem with some costs on pairs, times `weight`.
std::string permutation(Random &random, const std::string &weight) {
  const int64_t count = between(random, 4, 5);
  const int64_t values = count + between(random, 0, 1);
  const auto member = [&] { return "x[" + number(random, 1, count) + "]"; };
  const auto distance = [&] { return "abs(" + listOf(2, member, " - ") + ")"; };
  std::string model = "x[1.." + std::to_string(count) + "] 1.." + std::to_string(values) +
                      "\nhard(alldiff(x))\n" + prices(random, count, values);
  return model + "minimize " + weight + " * (" + listOf(between(random, 1, 4), distance, " + ") +
         ")\n";
}

} // namespace

TEST_CASE("quotas with prices") {
  forEachSeed(60, [](Random &random) {
    const int64_t count = between(random, 3, 5);
    const int64_t values = between(random, 2, 4);
    const int64_t quotas = between(random, 1, values);
    int64_t value = between(random, 0, values - quotas);
    const auto quota = [&] {
      const int64_t least = between(random, 0, 2);
      return std::to_string(++value) + " " + std::to_string(least) + " " +
             number(random, least, least + 2);
    };
    std::string model = "p\nx[1.." + std::to_string(count) + "] 1.." + std::to_string(values) +
                        "\nx -1 sgcc dec " + oneOf(random, {"-1", "-1", "4"}) + " " +
                        std::to_string(quotas) + " ";
    model += listOf(quotas, quota, " ") + "\n";
    model += prices(random, count, values);
    checkOptimum(model, optimumOf(model));
  });
}

TEST_CASE("sums on a domain past 32767 values") {
  forEachSeed(4, [](Random &random) {
    const std::string allowed = "{" + listOf(2, [&] { return number(random, 0, 34000); }) + ", " +
                                number(random, 32768, 34000) + "}";
    std::string lines =
        "x[1..4] 0..2\nw = [" + listOf(4, [&] { return number(random, 100, 1500); });
    lines +=
        "]\nhard(sum(w[i] * x[i] for i in 1..4) + s >= " + number(random, 30000, 38000) + ")\n";
    lines += "minimize s + " + number(random, 100, 3000) + " * sum(x)\n";
    checkOptimum("p\ns 0..34000\nhard(s in " + allowed + ")\n" + lines,
                 optimumOf("p\ns " + allowed + "\n" + lines));
  });
}

TEST_CASE("costs and weights of mixed magnitude") {
  forEachSeed(40, [](Random &random) {
    const auto magnitude = [&] {
      const auto unit = static_cast<int64_t>(ir::powerOfTen(between(random, 0, 9)));
      return number(random, unit, 9 * unit);
    };
    std::string model = "p\n" + permutation(random, magnitude());
    if (random.below(2) == 0) {
      model += "w = [" + listOf(4, magnitude) + "]\n";
      model += "hard(x[" + number(random, 1, 4) + "] != 2)\n";
      model += "hard(sum(w[i] * x[i] for i in 1..4) <= " + number(random, 2, 3) + " * sum(w))\n";
    }
    checkOptimum(model, optimumOf(model));
  });
}

TEST_CASE("labels in cfn") {
  forEachSeed(40, [](Random &random) {
    std::string model = "p\nC = {red, green, \"\", v3, \"4\"}\nD = {a, b, c, d, e}\n";
    for (const StringRef name : {"x", "y", "z"})
      model += name.str() + " " + oneOf(random, {"C", "C", "D", "1..5"}) + "\n";
    model += "p 0 1\nq 0..2\nhard(alldiff(x, y, z, " + oneOf(random, {"1 + p + q", "q"}) + "))\n";
    for (const StringRef name : {"x", "y", "z", "p", "q"})
      model += "minimize " + number(random, -3, 3) + " * " + name.str() + "\n";
    checkOptimum(model, optimumOf(model), driver::Product::Cfn);
  });
}

TEST_CASE("a bound, and a claim that there is no solution, hold under the solver's flags") {
  forEachSeed(60, [](Random &random) {
    const std::string lines = permutation(random, number(random, 1, 40));
    const ir::Cost optimum = optimumOf("p\n" + lines).value_or(0);
    const std::string header =
        random.below(2) == 0 ? "p\n" : "p " + std::to_string(optimum + 2) + "\n";
    const std::string flag = oneOf(
        random, {"-a", "-a=3", "-agap=9", "-agap=400", "-rgap=0.3", "-rgap=0.9", "-ub=20", "-l=1",
                 "-L=3", "-bt=2", "-hbfs=1", "-hbfs:", "-B=1", "-A", "-var=2", "-x=,0=1", "-C=10"});
    INFO(header, lines, flag);
    const auto compilation = readModel(header + lines, optionsForSolver(2));
    REQUIRE(compilation->prepare(driver::Product::Wcsp));
    const std::string text = solverLog(*compilation, StringRef(flag));
    const solution::SolverLog log = solution::parseSolverLog(text, StringRef(flag), {});
    CHECK(log.bound.value_or(0) <= optimum);
    CHECK(log.optimum.value_or(optimum) == optimum);
    CHECK_FALSE(log.provesNoSolution);
  });
}

} // namespace cpc::test
