#include "RandomFormula.h"

#include <llvm/ADT/StringExtras.h>

#include <cmath>

namespace cpc::test {
namespace {

enum Level : uint8_t { Conditional, Or, And, Comparison, Sum, Product, Unary, Power, Primary };

class Generator {
public:
  Generator(Random &random, Flavour flavour, unsigned variables)
      : random(random), flavour(flavour), variables(variables) {}

  /// An expression that binds at least as tightly as `needed`.
  std::string make(unsigned depth, Level needed = Conditional) {
    const auto [text, level] = depth == 0 ? std::pair(leaf(), Primary) : compound(depth - 1);
    return level < needed ? "(" + text + ")" : text;
  }

private:
  std::string leaf() {
    if (random.below(4) != 0)
      return {static_cast<char>('a' + random.below(variables))};
    if (flavour == Flavour::Integers || random.below(2) == 0)
      return oneOf(random, {"0", "1", "2", "3", "5", "12", "127", "128", "1000", "32768", "65521"});
    if (flavour == Flavour::Awk)
      return oneOf(random, {"0.1", ".5", "2.75", "1e3", "1e-3", "2147483648"});
    return oneOf(random, {"0.5", "1e308", "1e999", "1e-320", "(-0)", "9007199254740991",
                          "4503599627370497", "2147483647"});
  }

  /// Random numbers are drawn in order, which the operands of one `+` would not be.
  std::string infix(unsigned depth, Level left, const std::string &symbol, Level right) {
    const std::string first = make(depth, left);
    return first + " " + symbol + " " + make(random.below(3) == 0 ? depth / 2 : depth, right);
  }

  std::string call(const std::string &name, unsigned depth, unsigned arguments) {
    std::string text = name + "(" + make(depth);
    while (--arguments > 0)
      text += ", " + make(depth / 2);
    return text + ")";
  }

  std::pair<std::string, Level> power(unsigned depth) {
    // gawk multiplies for a whole exponent, which is pow's result only where that is exact.
    const bool isWhole = flavour != Flavour::Extreme && random.below(2) == 0;
    const std::string base =
        isWhole ? "(" + std::string(1, static_cast<char>('a' + random.below(variables))) + " % 9)"
                : make(depth, Primary);
    if (flavour == Flavour::Extreme && random.below(2) == 0)
      return {base + "^" + make(depth / 2, Unary), Power};
    return {base + "^" +
                (isWhole || flavour != Flavour::Awk ? oneOf(random, {"0", "2", "2", "3"})
                                                    : oneOf(random, {"0.5", "-1.5"})),
            Power};
  }

  std::pair<std::string, Level> compound(unsigned depth) {
    switch (random.below(flavour == Flavour::Integers ? 15 : 20)) {
    case 0:
    case 1:
    case 2: return {infix(depth, Sum, oneOf(random, {"+", "+", "-"}), Product), Sum};
    case 3:
    case 4: return {infix(depth, Product, oneOf(random, {"*", "*", "%"}), Unary), Product};
    case 5:
    case 6:
      return {infix(depth, Sum, oneOf(random, {"<", "<=", ">", ">=", "==", "!="}), Sum),
              Comparison};
    case 7: return {infix(depth, And, "&&", Comparison), And};
    case 8: return {infix(depth, Or, "||", And), Or};
    case 9: {
      const std::string test = infix(depth, Or, "?", Conditional);
      return {test + " : " + make(depth), Conditional};
    }
    case 10: {
      const std::string sign = oneOf(random, {"- ", "! "});
      return {sign + make(depth, Unary), Unary};
    }
    case 11: return power(depth);
    case 12: return {call(oneOf(random, {"abs", "hard"}), depth, 1), Primary};
    case 13:
      return {call(oneOf(random, {"min", "max", "soft", "implies", "equiv"}), depth, 2), Primary};
    case 14: return {call("alldiff", depth / 2, 3), Primary};
    case 15:
    case 16: return {infix(depth, Product, "/", Unary), Product};
    case 17: return {call(oneOf(random, {"int", "sqrt"}), depth, 1), Primary};
    case 18: return {call(oneOf(random, {"exp", "log", "sin", "cos"}), depth, 1), Primary};
    default:
      return {
          call(flavour == Flavour::Awk ? "atan2" : oneOf(random, {"atan2", "atan2", "low", "high"}),
               depth, 2),
          Primary};
    }
  }

  Random &random;
  Flavour flavour;
  unsigned variables;
};

} // namespace

std::string randomVariables(Random &random, unsigned count, unsigned maxSpace) {
  std::string text;
  double room = maxSpace;
  for (unsigned variable = 0; variable < count; ++variable) {
    const auto fairShare = static_cast<int64_t>(std::pow(room, 1.0 / (count - variable)));
    const int64_t size = between(random, 2, std::max<int64_t>(2, fairShare));
    room /= static_cast<double>(size);
    const int64_t stride = std::stoi(oneOf(random, {"1", "1", "1", "-1", "2", "50", "9001"}));
    int64_t value = between(random, -4, 2);
    text += static_cast<char>('a' + variable);
    for (int64_t i = 0; i < size; ++i, value += stride)
      text += " " + std::to_string(value);
    text += "\n";
  }
  return text;
}

std::string randomFormula(Random &random, Flavour flavour, unsigned variables, unsigned depth) {
  return Generator(random, flavour, variables).make(depth);
}

std::string wideDomain(Random &random, int64_t first, int64_t size) {
  const auto range = [](int64_t from, int64_t to) {
    return std::to_string(from) + ".." + std::to_string(to) + " ";
  };
  std::string strided;
  for (int64_t step = 0; step < size; ++step)
    strided += std::to_string(first + (3 * step)) + " ";
  const std::string low = range(first, first + (size / 3));
  const std::string high = range(first + (size / 3) + 9, first + size + 7);
  return oneOf(random, {range(first, first + size - 1), range(first + size - 1, first), strided,
                        low + high, high + low});
}

std::string randomEquation(Random &random, unsigned count) {
  const auto name = [](uint64_t index) { return std::string(1, static_cast<char>('a' + index)); };
  std::array<std::string, 2> sides{"0", "1"};
  const bool hasReals = random.below(3) == 0;
  for (unsigned i = 0, shift = static_cast<unsigned>(random.below(count)); i < count; ++i) {
    const std::string x = name((i + shift) % count);
    const std::string y = random.below(4) == 0 ? name(random.below(count)) : x;
    const std::string product = llvm::join_items(" * ", x, y);
    const std::string term =
        hasReals && random.below(2) == 0
            ? oneOf(random, {x + " / 3", "0.1 * " + x, product + " / -2", "1 / (" + x + " + 0.5)",
                             "sqrt(" + x + ")", "(" + x + " + 0.1) * 10", "1e-17 * " + x,
                             "(1e16 + " + x + " - 1e16)", llvm::join_items(" / ", x, y)})
            : oneOf(random, {x, product, "3 * " + x, x + " % 3", "int(" + x + " / 2)",
                             "100000000000 * " + x, "abs(" + x + " - 2)"});
    sides[i < 2 ? i : random.below(2)] += oneOf(random, {" + ", " + ", " - "}) + term;
  }
  const auto &[f, g] = sides;
  std::string condition = oneOf(
      random, {f + " == " + g, f + " == " + g, "abs(" + f + " - (" + g + ")) < 2.5",
               "(" + f + ") / 2 == " + g, "sqrt(" + f + ") == " + g,
               "sqrt(" + f + ") - (" + g + ") == 0", "(" + f + ") / (" + g + ") == 2",
               "!(" + g + " != (" + f + ") / a)", "(" + f + ") * (abs(b) + 1) == " + g + " + b",
               f + " <= " + g + " && " + g + " < " + f + " + 4"});
  const std::string d = "(" + f + " - (" + g + "))";
  if (random.below(3) == 0)
    condition =
        oneOf(random, {"abs" + d + " == 3", d + " ^ 2 <= 4", "max(0, 2 - abs" + d + ")",
                       d + " % 7 == 2", d + " % -64 == b", "(" + d + " + 5000) % 9 == abs(b)",
                       "(" + condition + ") * 5 > a % 3",
                       "b != 0 && a != 0 && (" + f + ") / a == (" + g + ") / b",
                       "(" + f + ") * (" + g + ") == 12", "(" + f + ") / (" + g + ") / 4 == 0.5",
                       "b > 0 && 6 / b + " + f + " == " + g});
  for (int64_t more = between(random, 0, 2); more > 0; --more) {
    condition += " && " + name(random.below(count));
    condition += oneOf(random, {" <= ", " != "}) + name(random.below(count));
  }
  return oneOf(random, {"hard(" + condition + ")", "soft(2, !(" + condition + "))",
                        "hard(" + condition + ") + hard(a != b)", "4 * (" + condition + ")",
                        condition + " ? abs(a) : -1", condition + " ? a / 2 : 7"});
}

std::string randomLogic(Random &random, unsigned count, unsigned depth) {
  if (depth > 0) {
    const std::string left = randomLogic(random, count, depth - 1);
    const std::string right = randomLogic(random, count, random.below(depth));
    return oneOf(random, {"(", "(", "!("}) + left + oneOf(random, {" && ", " || "}) + right + ")";
  }
  const std::string x(1, static_cast<char>('a' + random.below(count)));
  const std::string k = std::to_string(between(random, -2, 6));
  return oneOf(random, {x, x + " == " + k, x + " != " + k, x + " < " + k, x + " % 2", k,
                        "sqrt(" + x + ")", k + " / " + x + " > 1"});
}

} // namespace cpc::test
