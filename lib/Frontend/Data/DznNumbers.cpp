#include "Data/DznNumbers.h"

#include <llvm/Support/CheckedArithmetic.h>

#include <cmath>

namespace cpc::frontend {

Datum dznInteger(int64_t value, Span source) {
  return {.kind = Datum::Kind::Number,
          .source = source,
          .number = static_cast<double>(value),
          .integer = value};
}

std::optional<Datum> takeDznNumber(Span &text) {
  const Span start = text;
  const auto written = [&] { return start.drop_back(text.size()); };
  int64_t integer = 0;
  for (const auto &[prefix, radix] : {std::pair("0x", 16U), {"0o", 8U}, {"0b", 2U}})
    if (Span digits = text; digits.consume_front(prefix) && !digits.consumeInteger(radix, integer))
      return text = digits, dznInteger(integer, written());
  double number = 0;
  text = text.drop_front(text.empty() ? 0 : scanNumber(text.begin(), number) - text.begin());
  if (written().empty())
    return std::nullopt;
  if (!written().getAsInteger(10, integer))
    return dznInteger(integer, written());
  if (isRoundedInteger(written()))
    failRounded(written());
  return Datum::ofNumber(number, written());
}

static std::optional<int64_t> integerPower(int64_t base, int64_t exponent) {
  if (base >= -1 && base <= 1)
    return exponent == 0 ? 1 : (exponent % 2 == 0 ? base * base : base);
  std::optional<int64_t> power = exponent < 0 ? 0 : 1;
  for (; power && exponent > 0; --exponent)
    power = llvm::checkedMul(*power, base);
  return power;
}

/// Nothing, if the result does not fit.
static std::optional<int64_t> applyToIntegers(StringRef operation, int64_t a, int64_t b) {
  if (operation == "+" || operation == "-")
    return operation == "+" ? llvm::checkedAdd(a, b) : llvm::checkedSub(a, b);
  if (operation == "*")
    return llvm::checkedMul(a, b);
  if (operation == "div")
    return b == -1 ? llvm::checkedMul(a, b) : a / b;
  if (operation == "mod")
    return b == -1 ? 0 : a % b;
  if (operation == "min" || operation == "max")
    return operation == "min" ? std::min(a, b) : std::max(a, b);
  return integerPower(a, b);
}

static double applyToReals(StringRef operation, double a, double b) {
  static constexpr std::array<StringRef, 8> names{"+", "-", "*", "/", "div", "mod", "min", "max"};
  const std::array results{
      a + b,           a - b,          a * b,          a / b,         std::trunc(a / b),
      std::fmod(a, b), std::min(a, b), std::max(a, b), std::pow(a, b)};
  return results[llvm::find(names, operation) - names.begin()] + 0.0;
}

Datum applyDzn(StringRef operation, const Datum &a, const Datum &b, Span source) {
  const bool divides = llvm::is_contained({"/", "div", "mod"}, operation);
  if (divides ? b.number == 0 : operation == "pow" && a.number == 0 && b.number < 0)
    fail(source, "this divides by zero");
  if (!a.integer || !b.integer || operation == "/")
    return Datum::ofNumber(applyToReals(operation, a.number, b.number), source);
  const auto result = applyToIntegers(operation, *a.integer, *b.integer);
  if (!result)
    fail(source, "this integer does not fit 64 bits");
  return dznInteger(*result, source);
}

} // namespace cpc::frontend
