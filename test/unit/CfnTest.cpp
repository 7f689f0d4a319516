// What cpc writes as cfn, it reads back as the same problem.
#include "ModelMaker.h"
#include "SolverCheck.h"

#include <set>

namespace cpc::test {

/// The objective of each solution, by the indices of the variables that reach a file.
static std::set<std::pair<std::vector<uint32_t>, std::string>>
objectivesOf(const ir::Module &module, const Solutions &solutions, size_t count) {
  std::set<std::pair<std::vector<uint32_t>, std::string>> all;
  for (const auto &[values, cost] : solutions) {
    std::vector<uint32_t> indices;
    for (const auto [variable, value] : llvm::zip_equal(module.variables, values))
      if (!variable.isConstant() && indices.size() < count)
        indices.push_back(*variable.domain->indexOf(value));
    all.emplace(indices, module.objective.valueAt(cost));
  }
  return all;
}

TEST_CASE("cfn makes a round trip") {
  constexpr unsigned variables = 4;
  forEachSeed(200, [](Random &random) {
    ModelMaker maker(random, variables);
    const std::string sense = oneOf(random, {"", "", "minimize ", "maximize "});
    const bool hasDecimals = !sense.empty() && random.below(2) == 0;
    std::string model = hasDecimals ? "p decimals=2\n" : "p\n";
    model += maker.variables(2, 3);
    model += "hard(a != b + " + std::to_string(between(random, -1, 2)) + ")\n";
    model += "for i in 1..2: soft(i, c < d)\n";
    if (!sense.empty())
      model += sense + (hasDecimals ? "1.25" : "3") + " * a * c - 2 * d + b * b\n";
    // Only a plain cfn file takes the arithmetic keywords.
    if (const std::string line = maker.global(); sense.empty() || !line.substr(4).starts_with("-1"))
      model += line + "\n";
    driver::Options options;
    options.level = static_cast<unsigned>(random.below(3));
    INFO(model, "level ", options.level);
    const auto source = readModel(model);
    const std::string cfn = outputOf(*readModel(model, options), driver::Product::Cfn);
    INFO(cfn);
    options.from = driver::InputFormat::Cfn;
    const auto again = readModel(cfn, options);
    const ir::Module &read = again->module;
    const Solutions solutions = bruteForce(read).value_or(Solutions());
    REQUIRE(objectivesOf(read, solutions, variables) ==
            objectivesOf(source->module, *bruteForce(source->module), variables));
    const auto compiled = readModel(cfn, options);
    REQUIRE(compiled->prepare(driver::Product::Wcsp));
    checkSolutions(read, *compiled, solutions);
  });
}

} // namespace cpc::test
