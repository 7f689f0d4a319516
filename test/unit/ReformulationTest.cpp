// The promises of -O3, on formulas as people write them: the same solutions at the same costs, and
// no refusal or large file where -O2 has none.
#include "SolverCheck.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::test {
namespace {

/// -O3 acts on wide domains, and brute force needs narrow ones. So a model has two forms. In the
/// wide one, a hard condition leaves each variable only the values of the narrow one.
class NaturalModel {
public:
  NaturalModel(Random &random, unsigned count, int64_t width, int64_t allowed)
      : random(random), count(count), width(width) {
    wide = narrow = oneOf(random, {"p\n", "p\n", "p 400\n"});
    for (unsigned i = 0; i < count; ++i) {
      const int64_t first = between(random, -2, 1);
      const int64_t step = between(random, 1, (width - 1) / (allowed - 1));
      std::vector<std::string> tests;
      narrow += name(i);
      for (int64_t value = first; value < first + (allowed * step); value += step) {
        narrow += " " + std::to_string(value);
        tests.push_back(name(i) + " == " + std::to_string(value));
      }
      narrow += "\n";
      wide += name(i) + " " + std::to_string(first) + ".." + std::to_string(first + width - 1) +
              "\nhard(" + llvm::join(tests, " || ") + ")\n";
    }
  }

  void add(const std::string &line) {
    wide += line + "\n";
    narrow += line + "\n";
  }

  std::string anyLine() {
    const auto depth = static_cast<unsigned>(between(random, 1, 2));
    switch (random.below(7)) {
    case 0: return call("hard", condition(depth));
    case 1: return call("hard", "implies(" + join(", ", {condition(0), condition(depth)}) + ")");
    case 2: return call("soft", "7, " + condition(depth));
    case 3: return call("abs", integer(depth));
    case 4: return call("hard", list(" < ", 2, [&] { return variable(); }));
    case 5: return call("hard", call("alldiff", several(", ", [&] { return member(); })));
    default: return call("max", "0, " + integer(depth));
    }
  }

  /// What interval variables can say.
  std::string scheduleLine() {
    const auto after = [&](const std::string &early, const std::string &late) {
      return early + " + " + number(-3, width / 3) + " <= " + late;
    };
    const std::string x = variable();
    const std::string y = variable();
    switch (random.below(7)) {
    case 0: return call("hard", after(x, y));
    case 1: return call("hard", join(" || ", {after(x, y), after(y, x)}));
    case 2: return call("soft", "5, " + join(" || ", {after(x, y), after(y, x)}));
    case 3: return join(" * ", {number(1, 3), call("abs", x + " - " + number(0, width))});
    case 4: return call("max", "0, " + x + " - " + y + " + " + number(0, 9));
    case 5: return x + " + 2";
    default:
      const std::string extreme = oneOf(random, {"max", "min"});
      return call(extreme, several(", ", [&] { return shifted(); })) + " + 2";
    }
  }

  /// Two rectangles, each at the place of two variables.
  std::string overlapLine(unsigned first, unsigned second) {
    std::vector<std::string> apart;
    for (const unsigned axis : {0, 1})
      for (const auto &[a, b] : {std::pair(first, second), std::pair(second, first)})
        apart.push_back(name((2 * a) + axis) + " + " + number(1, 4) +
                        " <= " + name((2 * b) + axis));
    return oneOf(random, {"hard(", "soft(3, "}) + llvm::join(apart, " || ") + ")";
  }

  std::string sum(int64_t maxWeight) {
    return "(" + several(" + ", [&] { return weighted(maxWeight); }) + ")";
  }

  std::string wide;
  std::string narrow;

private:
  static std::string name(uint64_t index) { return {static_cast<char>('a' + index)}; }
  static std::string call(const std::string &function, const std::string &arguments) {
    return function + "(" + arguments + ")";
  }
  /// Braces fix the order in which the parts draw their random numbers.
  static std::string join(StringRef separator, std::initializer_list<std::string> parts) {
    return llvm::join(parts, separator);
  }
  static std::string list(StringRef separator, int64_t size, function_ref<std::string()> item) {
    std::string text = item();
    while (--size > 0)
      text += separator.str() + item();
    return text;
  }
  std::string several(StringRef separator, function_ref<std::string()> item) {
    return list(separator, between(random, 2, count), item);
  }

  std::string variable() { return name(random.below(count)); }
  std::string number(int64_t least, int64_t greatest) {
    return std::to_string(between(random, least, greatest));
  }
  std::string shifted() { return join(" + ", {variable(), number(0, 3)}); }
  std::string weighted(int64_t maxWeight) {
    return join(" * ", {number(-maxWeight / 2, maxWeight), variable()});
  }
  std::string member() {
    switch (random.below(5)) {
    case 0: return join(" - ", {variable(), variable()});
    case 1: return shifted();
    case 2: return number(0, 3);
    default: return variable();
    }
  }

  std::string choice(unsigned depth) {
    const std::string index =
        random.below(3) == 0 ? join(" + 2 * ", {variable(), variable()}) : variable();
    std::string text;
    for (int64_t value = -1; value < 4; ++value)
      text += index + " == " + std::to_string(value) + " ? " + integer(depth) + " : ";
    return "(" + text + number(0, 9) + ")";
  }

  std::string integer(unsigned depth) {
    if (depth-- == 0)
      return random.below(6) == 0 ? number(0, width) : variable();
    const auto inner = [&] { return integer(random.below(3) == 0 ? depth : 0); };
    switch (random.below(11)) {
    case 0: return call("max", several(", ", inner));
    case 1: return call("min", several(", ", inner));
    case 2: return "(" + list(" * ", between(random, 2, 4), inner) + ")";
    case 3: return choice(random.below(4) == 0 ? depth : 0);
    case 4: return "(" + several(" + ", [&] { return "(" + condition(depth) + ")"; }) + ")";
    case 5: return call("int", join(" / ", {sum(3), number(2, 7)}));
    case 6: return "(" + join(" % ", {sum(3), number(2, 5)}) + ")";
    case 7: return "(" + join(oneOf(random, {" * ", " - "}), {integer(depth), sum(2)}) + ")";
    case 8: return call("int", several(" + ", [&] { return "2.5 * " + variable(); }));
    case 9: return call("abs", integer(depth));
    default: return sum(5);
    }
  }

  std::string condition(unsigned depth) {
    const std::string symbol = oneOf(random, {" < ", " <= ", " >= ", " > ", " == ", " != "});
    const auto inner = [&] { return "(" + condition(depth - 1) + ")"; };
    switch (depth == 0 ? 0 : random.below(9)) {
    case 1: return several(" || ", inner);
    case 2: return "!(" + several(" && ", inner) + ")";
    case 3: return several(" && ", inner);
    case 4: return join(symbol, {sum(2), oneOf(random, {"0.35 * ", "1.5 * "}) + sum(2)});
    case 5: return call("alldiff", several(", ", [&] { return member(); }));
    case 6: return join(symbol, {integer(depth), integer(depth - 1)});
    default: return join(symbol, {integer(depth), integer(0)});
    }
  }

  Random &random;
  unsigned count;
  int64_t width;
};

NaturalModel anyModel(Random &random) {
  const int64_t width = std::stoi(oneOf(random, {"2", "3", "5", "9", "14"}));
  NaturalModel model(random, width == 2 ? 9 : 6, width, width == 2 ? 2 : 3);
  for (int64_t lines = between(random, 1, 2); lines > 0; --lines)
    model.add(model.anyLine());
  return model;
}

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
