// What the view says of a model against brute force, and recursive arrays against their entries
// written out.
#include "cpc/Structure/Structure.h"
#include "GraphCheck.h"
#include "Harness.h"
#include "SearchModels.h"
#include "SolverCheck.h"

#include <doctest/doctest.h>

#include <set>

namespace cpc::test {
namespace {

using std::string;
using std::to_string;

void checkFacts(const structure::Structure &view, ArrayRef<int64_t> values) {
  const auto valueOf = [&](ir::VariableId id) { return static_cast<double>(values[id]); };
  for (const auto &[id, range] : llvm::enumerate(view.ranges))
    REQUIRE(range.contains(valueOf(id)));
  for (const auto [early, late, gap] : view.precedences)
    REQUIRE(valueOf(early) + gap <= valueOf(late));
  for (const structure::Longhand &found : view.longhand) {
    const auto tuple = llvm::map_to_vector(found.scope, [&](ir::VariableId id) {
      return *view.module.variables[id].domain->indexOf(values[id]);
    });
    REQUIRE(ir::Evaluator(found.formula)(tuple) == 0);
  }
  for (const structure::Resource &resource : view.resources) {
    std::map<int64_t, double> loads;
    for (const auto &[start, offset, length, need] : resource.tasks)
      for (const int64_t step : llvm::seq(static_cast<int64_t>(length)))
        REQUIRE((loads[(start ? values[*start] : 0) + static_cast<int64_t>(offset) + step] +=
                 need) <= resource.capacity);
  }
}

TEST_CASE("all that the view says holds in every solution") {
  std::set<ir::Condition> recognised;
  forEachSeed(400, [&](Random &random) {
    const string model = randomSearchModel(random);
    INFO(model);
    const auto compilation = readModel(model);
    const structure::Structure view(compilation->module, {});
    for (const structure::Longhand &found : view.longhand)
      recognised.insert(found.formula.nodes[*ir::hardConditionOf(found.formula)].call->condition);
    for (const auto &[values, cost] : bruteForce(compilation->module).value_or(Solutions()))
      checkFacts(view, values);
  });
  REQUIRE(recognised.size() == 5);
}

/// A model whose text has `r[...]` for the entries of a recursive array.
struct Recursion {
  Recursion(Random &random, int64_t length, StringRef domain) : length(length) {
    const bool hasDecimals = random.below(3) == 0;
    head = (hasDecimals ? "p decimals=1" : "p") +
           ("\nx[1.." + to_string(length) + "] " + domain + "\nprice = [3, 1, 4]\n").str();
    step = oneOf(random, {"BEFORE + x[K] - K % 2", "max(0, BEFORE + 2 * x[K] - K % 3)",
                          "(BEFORE * 2 + x[K]) % 5", "x[K] - BEFORE",
                          "BEFORE + x[K] * (x[K] - 1) - (x[K] > 0)",
                          hasDecimals ? "BEFORE + 0.5 * x[K] - 0.2" : "min(BEFORE + x[K], 3) - 1",
                          hasDecimals ? "BEFORE + 0.25 * x[K]" : "int(BEFORE / 2) + x[K]"});
    for (int64_t count = between(random, 1, 2); count > 0; --count)
      lines.push_back(
          oneOf(random, {"hard(OWN >= -1)", "hard(OWN >= -2 && OWN <= 3)", "soft(2, OWN != K % 3)",
                         "OWN + 3", "hard(price[1 + int(abs(OWN)) % 3] != K % 7)",
                         "1 * (OWN > 0 && 6 / OWN > 2)"}));
    term =
        oneOf(random, {"OWN", "-2 * OWN", "(K % 3 - 1) * OWN + x[K]", "abs(OWN - 1) - 2",
                       "OWN * (OWN - 3)", "-min(OWN, 2)", hasDecimals ? "0.3 * OWN" : "3 * OWN"});
  }

  /// With `isArray`, or else with a name for each entry, which nothing shares.
  string text(bool isArray) const {
    string model = head + (isArray ? "r[k in 1.." + to_string(length) + "] = " +
                                         filled(step, "k", "(k == 1 ? 1 : r[k - 1])", "") + "\n"
                                   : "");
    for (const int64_t k : llvm::seq_inclusive<int64_t>(1, length)) {
      const string own = isArray ? "r[" + to_string(k) + "]" : "r" + to_string(k);
      if (!isArray)
        model += own + " = " +
                 filled(step, to_string(k), k == 1 ? "1" : "r" + to_string(k - 1), "") + "\n";
      for (const string &line : lines)
        model += filled(line, to_string(k), "", own) + "\n";
      model += "minimize " + filled(term, to_string(k), "", own) + "\n";
    }
    return model;
  }

  static string filled(string text, const string &k, const string &before, const string &own) {
    for (const auto &[word, value] :
         {std::pair(StringRef("K"), k), {"BEFORE", before}, {"OWN", own}})
      while (StringRef(text).contains(word))
        text.replace(text.find(word), word.size(), value);
    return text;
  }

  int64_t length;
  string head;
  string step;
  std::vector<string> lines;
  string term;
};

TEST_CASE("sharing the entries of a recursive array changes no cost and no offset") {
  forEachSeed(300, [](Random &random) {
    const Recursion recursion(random, between(random, 1, 20),
                              oneOf(random, {"0..3", "0 1", "-1 0 2"}));
    INFO(recursion.text(true));
    const auto shared = readModel(recursion.text(true));
    const auto plain = readModel(recursion.text(false));
    REQUIRE(shared->module.objective.offset == plain->module.objective.offset);
    for (int tries = 0; tries < 50; ++tries) {
      solution::Assignment assignment;
      for (const ir::Variable &variable : plain->module.variables)
        assignment.push_back(static_cast<uint32_t>(random.below(variable.domain->size())));
      Diagnostics ignored;
      const ir::Cost expected =
          solution::evaluate(plain->module, assignment, ignored).value().total;
      REQUIRE(solution::evaluate(shared->module, assignment, ignored).value().total == expected);
    }
    checkGraph(shared->module, random);
  });
}

TEST_CASE("toulbar2 finds the solutions of a recursive array, written out or as a chain") {
  forEachSeed(60, [](Random &random) {
    const Recursion recursion(random, between(random, 8, 11), "0 1");
    const auto level = static_cast<unsigned>(std::min<uint64_t>(3, random.below(6)));
    INFO(recursion.text(true), "level ", level);
    const auto source = readModel(recursion.text(true));
    const string text = outputOf(*readModel(recursion.text(true)), driver::Product::Ir);
    const auto compilation = readModel(text, optionsForSolver(level));
    REQUIRE(compilation->prepare(driver::Product::Wcsp));
    checkSolutions(source->module, *compilation, bruteForce(source->module).value());
  });
}

} // namespace
} // namespace cpc::test
