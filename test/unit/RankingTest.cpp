// Priorities and the N best, against a sorted list of all solutions.
#include "cpc/Solve/Ranking.h"
#include "SolverCheck.h"

#include <set>

namespace cpc::test {
namespace {

using std::string;
using Rank = std::vector<double>;

struct RankedModel {
  explicit RankedModel(Random &random, int64_t levels) {
    text = oneOf(random, {"p\n", "p\n", "p decimals=1\n"}) + "a 0..3\nb -1 4 2\nc 0..2\nd 1..3\n";
    // These make the weights too large, so that the other way is taken.
    const bool isHuge = random.below(4) == 0;
    const auto term = [&] {
      return (isHuge ? "3000000001 * " : "") +
             oneOf(random, {"a", "-b", "abs(a - c)", "(a == d)", "c * d", "max(a, b, d)",
                            "(b > c) * 2", "(a + c) % 2", "(a == 3 && d == 1 ? INF : c)"});
    };
    text += "hard(" + oneOf(random, {"1", "a != c", "a + b + c + d <= 7", "a > 9"}) + ")\n";
    text += oneOf(random, {"", "soft(2, a < d)\n", "a c 1\n0 0 0\n1 2 -1\n3 1 4\n",
                           "a d -1 >= 1 2\n", isHuge ? "" : "a c d -1 salldiff var 2\n"});
    for (int64_t level = 0; level < levels; ++level) {
      const bool maximizes = random.below(2) == 0;
      string objective = term() + " + " + term();
      for (size_t at = objective.find("INF"); at != string::npos; at = objective.find("INF"))
        objective.replace(at, 3, maximizes ? "-inf" : "inf");
      objectives.push_back((maximizes ? "maximize " : "minimize ") + objective + "\n");
    }
  }

  string whole() const {
    string all = text;
    for (const auto &[level, objective] : llvm::enumerate(objectives))
      all += (level == 0 ? "" : "then ") + objective;
    return all;
  }

  /// Each objective is costed in a model of its own, which has no priorities.
  std::map<std::vector<int64_t>, Rank> ranks() const {
    std::map<std::vector<int64_t>, Rank> found;
    const string variables = text.substr(0, text.find("hard"));
    for (const auto &[level, objective] : llvm::enumerate(objectives)) {
      const auto own = bruteForce(readModel((level == 0 ? text : variables) + objective)->module);
      for (const auto &[values, cost] : own.value())
        found[values].push_back(static_cast<double>(cost));
    }
    std::erase_if(found,
                  [&](const auto &entry) { return entry.second.size() < objectives.size(); });
    return found;
  }

  string text;
  std::vector<string> objectives;
};

std::vector<int64_t> valuesOf(const solution::Solution &solution, const ir::Module &module) {
  std::vector<int64_t> values;
  for (const auto [variable, index] : llvm::zip_equal(module.variables, solution.assignment))
    values.push_back((*variable.domain)[index]);
  return values;
}

solve::RaceOptions raceOptions() {
  solve::RaceOptions options;
  options.solver = llvm::cantFail(solve::findSolver(solverPath()));
  options.announce = [](auto) {};
  return options;
}

} // namespace

TEST_CASE("priorities give the best in their order, one at a time and weighed into one") {
  size_t weighed = 0;
  size_t tooLarge = 0;
  forEachSeed(80, [&](Random &random) {
    const RankedModel model(random, between(random, 2, 3));
    const driver::Options options = optionsForSolver(static_cast<unsigned>(between(random, 1, 3)));
    INFO(model.whole(), "level ", options.level);
    const auto ranks = model.ranks();
    // Through IR text, which must keep them.
    const auto source =
        readModel(outputOf(*readModel(model.whole(), options), driver::Product::Ir), options);
    const auto isBest = [&](const solution::Answer &answer) {
      if (ranks.empty())
        return answer.verdict == solution::Verdict::Infeasible;
      return answer.verdict == solution::Verdict::Optimal &&
             ranks.at(valuesOf(answer.solutions.back(), source->module)) ==
                 *llvm::min_element(llvm::make_second_range(ranks));
    };
    REQUIRE(isBest(solve::raceByPriority(*source, raceOptions(), Timer()).answer));

    const auto compilation = readModel(model.whole(), options);
    if (compilation->prepare(driver::Product::Wcsp)) {
      REQUIRE(isBest(runSolver(source->module, *compilation, false)));
      ++weighed;
    } else {
      REQUIRE(
          StringRef(compilation->diagnostics.kept().back().message).contains("do not fit 64 bits"));
      ++tooLarge;
    }
  });
  CHECK(weighed > 0);
  CHECK(tooLarge > 0);
}

TEST_CASE("the N best are the first N of all solutions, and the ties all that are optimal") {
  forEachSeed(50, [](Random &random) {
    const RankedModel model(random, between(random, 1, 2));
    const auto count =
        random.below(3) == 0
            ? std::nullopt
            : std::optional<size_t>(1 + random.below(random.below(4) == 0 ? 150 : 12));
    INFO(model.whole(), "count ", count.value_or(0));
    const auto ranks = model.ranks();
    std::vector<Rank> expected(llvm::make_second_range(ranks).begin(),
                               llvm::make_second_range(ranks).end());
    llvm::sort(expected);
    expected.resize(std::min<size_t>(
        expected.size(),
        count.value_or(expected.empty() ? 0 : llvm::count(expected, expected.front()))));

    const auto source = readModel(model.whole(), optionsForSolver(3));
    const solution::Answer answer = solve::findBest(*source, raceOptions(), Timer(), count).answer;
    std::set<std::vector<int64_t>> distinct;
    std::vector<Rank> given;
    for (const solution::Solution &each : answer.solutions) {
      distinct.insert(valuesOf(each, source->module));
      given.push_back(ranks.at(valuesOf(each, source->module)));
      REQUIRE(each.isOptimal == (given.back() == expected.front()));
    }
    REQUIRE(given == expected);
    REQUIRE(distinct.size() == given.size());
    REQUIRE(answer.isComplete);
  });
}

} // namespace cpc::test
