// Random lines of flat models.
#pragma once

#include "Harness.h"

namespace cpc::test {

/// Models made of what -O3 looks for, and of what it must not mistake for that.
class ModelMaker {
public:
  ModelMaker(Random &random, unsigned count) : random(random), count(count) {}

  std::string variables(int64_t minSize, int64_t maxSize) {
    std::string text;
    for (unsigned i = 0; i < count; ++i) {
      int64_t value = between(random, -1, 2);
      const int64_t stride = std::stoi(oneOf(random, {"1", "1", "1", "2", "-1"}));
      text += name(i);
      for (int64_t size = between(random, minSize, maxSize); size > 0; --size, value += stride)
        text += " " + std::to_string(value);
      text += "\n";
    }
    return text;
  }

  std::string formula() {
    switch (random.below(10)) {
    case 8: {
      const std::string total = sum();
      return total + " > 2 && " + total + " < 9 ? " + total + " : " +
             oneOf(random, {"-1", "0", "3"});
    }
    case 9:
      return costs() + " + " +
             oneOf(random, {"a * (a + 1) / 2", "a * a / 2", "(b ? int(abs(9 / b)) : 0)"});
    case 0: return "hard(" + list(" && ", 3, [&] { return condition(); }) + ")";
    case 1: return "hard(" + comparison() + ")";
    case 2: return "soft(4, " + comparison() + ")";
    case 3:
      return wrap(oneOf(random, {"abs(", "2 * abs(", "int(0.5 * abs(", "(0.5 * abs("}), sum());
    case 4:
      return "hard(alldiff(" + list(", ", between(random, 3, 4), [&] { return member(); }) + "))";
    case 5: return wrap("hard(", condition()) + " + ";
    case 6: return wrap("3 * (", costs());
    default: return costs();
    }
  }

  /// The first three kinds are arithmetic.
  std::string global(unsigned kinds = 7) {
    const std::string pair = list(" ", 2, [&] { return variable(); });
    const std::string four = list(" ", 4, [&] { return variable(); });
    const std::string cost = oneOf(random, {"-1", "1", "3"});
    const std::string constant = number(-2, 2);
    switch (random.below(kinds)) {
    case 0:
      return pair + " -1 " + oneOf(random, {"<", "<=", ">", ">=", "="}) + " " + constant + " " +
             cost;
    case 1: return pair + " -1 disj 1 " + constant + " " + cost;
    case 2: return specialDisjunction(pair);
    case 3: return four + " -1 salldiff " + oneOf(random, {"var ", "dec ", "decbi "}) + cost;
    case 4: return four + " -1 sgcc dec " + cost + " 2 1 1 2 2 0 1";
    case 5: return four + " -1 ssame " + cost + " 2 2 " + four;
    default:
      return four + " -1 sregular " + oneOf(random, {"var ", "edit "}) + cost +
             " 2 1 0 1 1 3 0 1 0 0 2 1 1 1 1";
    }
  }

  std::string specialDisjunction(const std::string &pair) {
    std::string text = pair + " -1 sdisj ";
    text += list(" ", 2, [&] { return number(0, 4); }) + " ";
    text += list(" ", 2, [&] { return number(1, 7); }) + " ";
    return text + list(" ", 2, [&] { return oneOf(random, {"0", "1", "2", "7", "-1"}); });
  }

private:
  static std::string name(uint64_t index) { return {static_cast<char>('a' + index)}; }
  static std::string wrap(const std::string &open, const std::string &text) {
    return open + text + std::string(llvm::count(open, '('), ')');
  }
  std::string variable() { return name(random.below(count)); }
  std::string number(int64_t least, int64_t greatest) {
    return std::to_string(between(random, least, greatest));
  }

  static std::string list(StringRef separator, int64_t size, function_ref<std::string()> item) {
    std::string text = item();
    while (--size > 0)
      text += separator.str() + item();
    return text;
  }

  std::string pairWith(StringRef symbol) {
    return list(symbol, 2, [&] { return variable(); });
  }

  std::string member() { return random.below(3) == 0 ? pairWith(" - ") : variable() + " + 1"; }

  std::string sum() {
    unsigned next = 0;
    return list(" + ", count, [&] {
      const std::string weight = number(-4, 6);
      return weight + " * " + (random.below(12) == 0 ? pairWith(" * ") : name(next++));
    });
  }

  std::string comparison() {
    const std::string left = sum();
    const std::string symbol = oneOf(random, {" < ", " <= ", " >= ", " > ", " == ", " != "});
    return left + symbol + number(-3, 15);
  }

  std::string condition() {
    if (random.below(4) == 0)
      return comparison();
    return random.below(3) == 0 ? "!(" + list(" || ", 2, [&] { return pairWith(" > "); }) + ")"
                                : pairWith(oneOf(random, {" != ", " <= "}));
  }

  std::string costs() {
    return list(" + ", between(random, 2, 5), [&]() -> std::string {
      switch (random.below(6)) {
      case 0: return "(" + pairWith(" - ") + ")^2";
      case 1: return "soft(2, " + condition() + ")";
      case 2: return "hard(" + condition() + ")";
      case 3: return number(-1, 4);
      default: return variable();
      }
    });
  }

  Random &random;
  unsigned count;
};

} // namespace cpc::test
