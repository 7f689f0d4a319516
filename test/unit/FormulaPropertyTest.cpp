// gawk judges the scalar evaluator, and the scalar evaluator judges everything that is faster.
#include "RandomFormula.h"
#include "cpc/Analysis/Range.h"
#include "cpc/Passes/Passes.h"
#include "cpc/Support/Text.h"

#include <map>

namespace cpc::test {
namespace {

using tabulate::Engine;
using tabulate::Strategy;

void forEachTuple(const ir::Formula &formula, function_ref<void(ArrayRef<uint32_t>)> visit) {
  const ir::Sizes sizes = ir::sizesOf(formula.params);
  ir::Tuple tuple(sizes.size());
  do
    visit(tuple);
  while (ir::nextTuple(tuple, sizes));
}

/// What plain enumeration makes of a model's one formula.
struct Expected {
  std::vector<ir::Cost> costs;
  ir::Cost defaultCost = 0;
  std::string error;

  explicit Expected(const ir::Module &module) {
    ir::Evaluator evaluator(module.formulas.front());
    std::map<ir::Cost, size_t> counts;
    size_t most = 0;
    forEachTuple(module.formulas.front(), [&](ArrayRef<uint32_t> tuple) {
      const ir::Cost cost = costs.emplace_back(evaluator.cost(tuple, module.ub));
      if (cost == ir::invalidCost && error.empty())
        error = describeBadTuple(module, module.functions.front(), tuple);
      if (++counts[cost] > most)
        std::tie(most, defaultCost) = std::pair(counts[cost], cost);
    });
  }
};

struct Way {
  Engine engine;
  bool prunes;
  bool folds;
  unsigned threads;
  Strategy strategy = Strategy::AlwaysSearch;
};

/// `showPlan` gets the text of the plan.
void checkTabulation(const std::string &model, bool clamped, Way way,
                     std::function<void(Span, StringRef)> showPlan = nullptr) {
  INFO(model, "jit ", way.engine == Engine::Jit, ", prunes ", way.prunes, ", folds ", way.folds,
       ", clamped ", clamped);
  const auto compilation = readModel(model);
  ir::Module &module = compilation->module;
  module.formulas.front().clamped = clamped;
  const Expected expected(module);

  Diagnostics diagnostics;
  tabulate::Options options{way.engine, way.threads, {}, nullptr};
  options.strategy = way.prunes ? way.strategy : Strategy::Fastest;
  options.showPlan = std::move(showPlan);
  passes::Context context{diagnostics, options.limits};
  passes::expandAlldiff(module, context);
  if (way.folds)
    passes::fold(module, context);
  tabulateFormulas(module, options, diagnostics);

  REQUIRE((diagnostics.kept().empty() ? "" : diagnostics.kept().front().message) == expected.error);
  if (!expected.error.empty())
    return;
  const IntArray costs = module.tables.front().allCosts();
  REQUIRE(module.tables.front().defaultCost() == expected.defaultCost);
  const auto positions = llvm::seq(costs.size());
  REQUIRE(*llvm::find_if(positions, [&](size_t i) { return costs[i] != expected.costs[i]; }) ==
          expected.costs.size());
}

/// A result that the formula really has, so that comparing with it is neither always true nor
/// false.
std::string someResult(const std::string &variables, const std::string &formula, Random &random) {
  const auto compilation = readModel("p\n" + variables + "(" + formula + ")\n");
  const ir::Formula &parsed = compilation->module.formulas.front();
  ir::Tuple tuple;
  for (const ir::Domain *domain : parsed.params)
    tuple.push_back(static_cast<uint32_t>(random.below(domain->size())));
  const double result = ir::Evaluator(parsed)(tuple);
  return std::isfinite(result) ? formatReal(result) : "1e999";
}

/// Makes costs of a formula, in ways that show its bits, its order, or its errors.
std::string asCosts(const std::string &variables, const std::string &formula, Random &random) {
  std::string value = "(" + formula + ")";
  const std::string test =
      value + " " + oneOf(random, {"==", "==", "!=", "<", "<=", ">", ">="}) + " ";
  switch (random.below(6)) {
  case 0: return value;
  case 1: return value + " == " + value + " ? int(min(abs" + value + ", 1e9) * 4096) : 7";
  case 2: return "soft(3, " + test + someResult(variables, formula, random) + ")";
  default: return "hard(" + test + someResult(variables, formula, random) + ")";
  }
}

std::string randomModel(Random &random, Flavour flavour, unsigned maxSpace) {
  const auto count = static_cast<unsigned>(between(random, 2, 6));
  const std::string variables = randomVariables(random, count, maxSpace);
  std::string line;
  for (int64_t parts = between(random, 1, 2); parts > 0; --parts) {
    const std::string formula =
        randomFormula(random, flavour, count, static_cast<unsigned>(between(random, 2, 4)));
    line += "(" + asCosts(variables, formula, random) + (parts > 1 ? ") + " : ")");
  }
  return oneOf(random, {"p\n", "p 3\n", "p 1000\n"}) + variables + line + "\n";
}

/// gawk stops at a division by zero, and has its own ways with NaN and with the sign of zero.
bool isOrdinary(const ir::Formula &formula, ArrayRef<uint32_t> tuple) {
  ir::Evaluator evaluator(formula);
  evaluator(tuple);
  return llvm::all_of(llvm::seq(static_cast<ir::NodeId>(formula.nodes.size())), [&](ir::NodeId id) {
    const ir::Node &node = formula.nodes[id];
    return std::isfinite(evaluator.valueOf(id)) &&
           (node.op != ir::Op::Atan2 || evaluator.valueOf(node.operands[0]) != 0);
  });
}

constexpr StringRef awkBuiltins = R"(
function abs(x) { return x < 0 ? -x : x }
function min(x, y) { return x < y ? x : y }
function max(x, y) { return x > y ? x : y }
function soft(cost, x) { return x == 0 ? cost : 0 }
function hard(x) { return soft(-1, x) }
function implies(x, y) { return !x || y }
function equiv(x, y) { return (!x) == (!y) }
function alldiff(x, y, z) { return x != y && x != z && y != z }
)";

} // namespace

TEST_CASE("the evaluator, the folder and both engines agree with gawk") {
  size_t judged = 0;
  forEachSeed(120, [&](Random &random) {
    const std::string variables = randomVariables(random, 3, 100);
    const std::string formula = randomFormula(random, Flavour::Awk, 3, 4);
    INFO(variables, formula);
    const auto compilation = readModel("p\n" + variables + "(" + formula + ")\n");
    const ir::Module &module = compilation->module;
    const ir::Formula &parsed = module.formulas.front();

    std::string program =
        awkBuiltins.str() + "function f() { return (" + formula + ") }\nBEGIN {\n";
    std::vector<std::pair<double, std::string>> ours;
    forEachTuple(parsed, [&](ArrayRef<uint32_t> tuple) {
      if (!isOrdinary(parsed, tuple))
        return;
      std::string &isThisTuple = ours.emplace_back(ir::Evaluator(parsed)(tuple), "1").second;
      for (const auto [id, index] : llvm::zip_equal(module.functions.front().scope, tuple)) {
        const std::string value = std::to_string((*module.variables[id].domain)[index]);
        program += module.variables[id].name + " = " + value + "; ";
        isThisTuple += " && " + module.variables[id].name + " == " + value;
      }
      program += "printf \"%.17g\\n\", f()\n";
    });
    if (ours.empty())
      return;
    const std::string printed = runOnFile("gawk", {"-f"}, "awk", program + "}\n");
    const SmallVector<StringRef, 8> theirs = splitWords(printed);
    REQUIRE(theirs.size() == ours.size());

    // This formula costs 1 where a result differs from gawk's in any bit.
    std::string differs = "0";
    for (const auto &[own, text] : llvm::zip_equal(ours, theirs)) {
      REQUIRE(parseReal(text) == own.first);
      differs += " || " + own.second + " && (" + formula + ") != " + text.str();
      ++judged;
    }
    const std::string model = "p\n" + variables + differs + "\n";
    for (const auto &[level, engine] :
         {std::pair(0U, Engine::Interpreter), {1U, Engine::Interpreter}, {1U, Engine::Jit}}) {
      driver::Options options;
      options.level = level;
      options.engine = engine;
      const auto check = readModel(model, options);
      outputOf(*check);
      REQUIRE(llvm::all_of(check->module.tables,
                           [](const ir::Table &table) { return table.maxCost() == 0; }));
    }
  });
  CHECK(judged > 0);
}

TEST_CASE("every value of a node is within its range") {
  forEachSeed(1500, [](Random &random) {
    const std::string model = randomModel(random, Flavour::Extreme, 200);
    INFO(model);
    const auto compilation = readModel(model);
    const ir::Formula &formula = compilation->module.formulas.front();
    const analysis::FormulaRanges ranges(formula);
    ir::Evaluator evaluator(formula);
    std::optional<ir::NodeId> outside;
    forEachTuple(formula, [&](ArrayRef<uint32_t> tuple) {
      evaluator(tuple);
      for (ir::NodeId id = 0; id < formula.nodes.size() && !outside; ++id) {
        const double value = evaluator.valueOf(id);
        const analysis::Range &range = ranges[id];
        const bool fits = range.contains(value) &&
                          (!range.integral || value == std::trunc(value)) &&
                          (value != 0 || !std::signbit(value) || range.mayBeNegativeZero);
        if (std::isnan(value) ? !range.mayBeNaN : !fits)
          outside = id;
      }
    });
    REQUIRE_MESSAGE(!outside, infoOf(formula.nodes[outside.value_or(0)].op).name.str());
  });
}

TEST_CASE("pruning changes no cost, no default and no first error") {
  forEachSeed(1200, [](Random &random) {
    const std::string model =
        randomModel(random, random.below(2) == 0 ? Flavour::Integers : Flavour::Extreme, 30'000);
    const bool clamped = random.below(2) == 0;
    checkTabulation(model, clamped, {Engine::Interpreter, true, random.below(2) == 0, 1});
  });
}

TEST_CASE("pruning within a wide range changes nothing") {
  forEachSeed(150, [](Random &random) {
    const int64_t first = between(random, -5000, 3);
    const int64_t size = between(random, 257, 9000);
    const std::string variables =
        "a " + wideDomain(random, first, size) + (size < 400 ? "\nb 1..300\n" : "\nb 3 0 7\n");
    const std::string formula =
        randomFormula(random, random.below(2) == 0 ? Flavour::Integers : Flavour::Extreme, 2, 3);
    const Engine engine = random.below(8) == 0 ? Engine::Jit : Engine::Interpreter;
    checkTabulation("p 1000\n" + variables + "(" + asCosts(variables, formula, random) + ")\n",
                    true, {engine, true, true, 2});
  });
}

TEST_CASE("solving an equation changes no cost, no default and no first error") {
  size_t sieves = 0;
  forEachSeed(900, [&](Random &random) {
    const auto count = static_cast<unsigned>(between(random, 2, 5));
    const std::string variables =
        count == 2 && random.below(2) == 0
            ? "a " + wideDomain(random, -20, 300) + "\nb " + wideDomain(random, 0, 260) + "\n"
            : randomVariables(random, count, 30'000);
    const Engine engine = random.below(40) == 0 ? Engine::Jit : Engine::Interpreter;
    const Strategy strategy = random.below(2) == 0 ? Strategy::AlwaysSolve : Strategy::AlwaysSieve;
    checkTabulation("p 1000\n" + variables + "(" + randomEquation(random, count) + ")\n", true,
                    {engine, true, random.below(2) == 0, 2, strategy},
                    [&](Span, StringRef plan) { sieves += plan.contains("sieve"); });
  });
  CHECK(sieves > 0);
}

// The tests above force a way onto small spaces. These are large enough that the planner picks one.
TEST_CASE("the plan that is really chosen changes no cost, no default and no first error") {
  std::map<std::string, size_t> ways;
  forEachSeed(240, [&](Random &random) {
    const auto count = static_cast<unsigned>(between(random, 2, 5));
    const std::string variables = randomVariables(random, count, 400'000);
    const std::string model =
        random.below(2) == 0
            ? randomModel(random, random.below(2) == 0 ? Flavour::Integers : Flavour::Extreme,
                          400'000)
            : "p 1000\n" + variables + "(" + randomEquation(random, count) + ")\n";
    checkTabulation(model, true, {Engine::Auto, false, true, 2}, [&](Span, StringRef plan) {
      for (const char *way : {"guard", "index"})
        ways[way] += plan.contains(way);
    });
  });
  CHECK(ways["guard"] > 0);
  CHECK(ways["index"] > 0);
}

TEST_CASE("a quotient that stands for its variable changes nothing") {
  size_t rescaled = 0;
  forEachSeed(300, [&](Random &random) {
    const std::string variables =
        "a " + wideDomain(random, 3 * between(random, -9, 3), between(random, 3, 300)) + "\nb " +
        oneOf(random, {"-6 0 6 12", "12 4 6 3", "1..5"}) + "\n";
    const std::string a = oneOf(random, {"a / 3", "a / -3", "(a + 3) / 3", "a * a / 9", "a / 0.5"});
    const std::string b = oneOf(random, {"b / 2", "12 / b", "b / 6 + b", "b / 6"});
    const std::string formula =
        "(" + a + ")" + oneOf(random, {" + ", " * ", " / "}) + "(" + b + ")";
    checkTabulation("p 1000\n" + variables + "(" + asCosts(variables, formula, random) + ")\n",
                    true, {Engine::Interpreter, true, random.below(2) == 0, 1},
                    [&](Span, StringRef plan) { rescaled += plan.contains("axes ("); });
  });
  CHECK(rescaled > 0);
}

TEST_CASE("a truth table matches plain enumeration") {
  size_t truthTables = 0;
  forEachSeed(400, [&](Random &random) {
    const auto count = static_cast<unsigned>(between(random, 2, 6));
    const std::string variables =
        count == 2 ? "a -3..60\nb 7..-2\n" : randomVariables(random, count, 20'000);
    const std::string logic =
        randomLogic(random, count, static_cast<unsigned>(between(random, 1, 5)));
    const std::string line = oneOf(random, {"hard(" + logic + ")", "soft(70000, " + logic + ")",
                                            logic, logic + " ? 2.5 : 300", logic + " ? 1000 : 3"});
    checkTabulation("p 1000\n" + variables + line + "\n", random.below(2) == 0,
                    {Engine::Interpreter, false, random.below(2) == 0, 1},
                    [&](Span, StringRef plan) { truthTables += plan.contains("truth table"); });
  });
  CHECK(truthTables > 0);
}

TEST_CASE("both engines match plain enumeration, on any number of threads") {
  forEachSeed(150, [](Random &random) {
    const std::string model =
        randomModel(random, random.below(2) == 0 ? Flavour::Integers : Flavour::Extreme, 200'000);
    const bool clamped = random.below(2) == 0;
    const bool prunes = random.below(2) == 0;
    checkTabulation(model, clamped, {Engine::Interpreter, false, false, 3});
    checkTabulation(model, clamped, {Engine::Jit, prunes, true, 3});
  });
}

TEST_CASE("IR text reads back to the same output") {
  forEachSeed(200, [](Random &random) {
    const std::string model = randomModel(random, Flavour::Extreme, 500);
    driver::Options options;
    options.level = static_cast<unsigned>(random.below(4));
    INFO(model, "level ", options.level);
    const std::string text = outputOf(*readModel(model, options), driver::Product::Ir);
    if (Expected(readModel(model)->module).error.empty())
      REQUIRE(outputOf(*readModel(text, options)) == outputOf(*readModel(model, options)));
    else
      REQUIRE_FALSE(readModel(text, options)->prepare(driver::Product::Wcsp));
  });
}

} // namespace cpc::test
