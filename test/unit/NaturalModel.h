// Random formulas as people write them.
#pragma once

#include "Harness.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::test {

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
    switch (random.below(9)) {
    case 0: return call("hard", after(x, y));
    case 1: return call("hard", join(" || ", {after(x, y), after(y, x)}));
    case 2: return call("soft", "5, " + join(" || ", {after(x, y), after(y, x)}));
    case 3: return join(" * ", {number(1, 3), call("abs", x + " - " + number(0, width))});
    case 4: return call("max", "0, " + x + " - " + y + " + " + number(0, 9));
    case 5: return x + " + 2";
    case 6: return number(129, 999) + " * (" + x + " + 2)";
    case 7:
      return join(" * ", {number(129, 999), call("abs", x + " - " + oneOf(random, {y, "40"}))});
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

inline NaturalModel anyModel(Random &random) {
  const int64_t width = std::stoi(oneOf(random, {"2", "3", "5", "9", "14"}));
  NaturalModel model(random, width == 2 ? 9 : 6, width, width == 2 ? 2 : 3);
  for (int64_t lines = between(random, 1, 2); lines > 0; --lines)
    model.add(model.anyLine());
  return model;
}

} // namespace cpc::test
