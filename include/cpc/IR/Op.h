// The operators of formulas: name, arity, type rule and meaning. A new one is defined here. No
// switch over operators has a default, so the compiler then names each one that needs a rule.
#pragma once

#include "cpc/IR/Cost.h"
#include "cpc/Support/LLVM.h"

#include <array>
#include <optional>
#include <type_traits>

namespace cpc::ir {

/// How a value is stored. Types are what range analysis proves: they never change a result.
enum class Type : uint8_t { Bool, I8, I16, I32, I64, Real };

StringRef nameOf(Type type);
std::optional<Type> typeNamed(StringRef name);

constexpr unsigned bytesOf(Type type) {
  return std::array{1, 1, 2, 4, 8, 8}[static_cast<size_t>(type)];
}

/// The types on which an operator can be computed.
enum class TypeRule : uint8_t {
  Leaf,
  /// Truth values to a truth value.
  Logic,
  /// Numbers of one type to a truth value.
  Compare,
  /// Numbers of one type to that type. The first operand of `select` is a truth value.
  Number,
  /// Reals to a real.
  Real,
  /// Lists of operands, which the engines do not take: it is expanded before they run.
  Variadic,
};

// clang-format off
#define CPC_OPERATORS(X)                 \
  X(Constant, "constant", 0, Leaf)       \
  X(Param,    "param",    0, Leaf)       \
  X(Not,      "not",      1, Logic)      \
  X(And,      "and",      2, Logic)      \
  X(Or,       "or",       2, Logic)      \
  X(Lt,       "lt",       2, Compare)    \
  X(Le,       "le",       2, Compare)    \
  X(Eq,       "eq",       2, Compare)    \
  X(Ne,       "ne",       2, Compare)    \
  X(Select,   "select",   3, Number)     \
  X(Neg,      "neg",      1, Number)     \
  X(Abs,      "abs",      1, Number)     \
  X(Add,      "add",      2, Number)     \
  X(Sub,      "sub",      2, Number)     \
  X(Mul,      "mul",      2, Number)     \
  X(Mod,      "mod",      2, Number)     \
  X(Min,      "min",      2, Number)     \
  X(Max,      "max",      2, Number)     \
  X(Div,      "div",      2, Real)       \
  X(Pow,      "pow",      2, Real)       \
  X(Int,      "int",      1, Real)       \
  X(Sqrt,     "sqrt",     1, Real)       \
  X(Exp,      "exp",      1, Real)       \
  X(Log,      "log",      1, Real)       \
  X(Sin,      "sin",      1, Real)       \
  X(Cos,      "cos",      1, Real)       \
  X(Atan2,    "atan2",    2, Real)       \
  X(Low,      "low",      2, Real)       \
  X(High,     "high",     2, Real)       \
  X(Element,  "element",  1, Real)       \
  X(Call,     "call",     0, Variadic)   \
  X(ToCost,   "cost",     3, Real)
// clang-format on

enum class Op : uint8_t {
#define CPC_ENUMERATOR(op, name, arity, rule) op,
  CPC_OPERATORS(CPC_ENUMERATOR)
#undef CPC_ENUMERATOR
};

struct OpInfo {
  StringRef name;
  unsigned arity;
  TypeRule rule;
};

inline constexpr std::array opInfos{
#define CPC_INFO(op, name, arity, rule) OpInfo{name, arity, TypeRule::rule},
    CPC_OPERATORS(CPC_INFO)
#undef CPC_INFO
};

constexpr const OpInfo &infoOf(Op op) { return opInfos[static_cast<size_t>(op)]; }

/// An operator that IR text names. A Call has its condition's name, and only tabulation adds
/// ToCost.
std::optional<Op> opNamed(StringRef name);

/// The two alleles of a genotype, or zeros: `genotype` is the digits of the lower, then those of
/// the higher, and neither exceeds `alleles`.
std::pair<double, double> splitGenotype(double genotype, double alleles);

/// False for an operator that also reads its node's array, or its call.
constexpr bool isScalar(Op op) { return op != Op::Element && op != Op::Call; }

/// The meaning of every scalar operator, on doubles. On an integer type that holds the operands and
/// the result, it gives the same value. Operands beyond the operator's arity are ignored.
template <class T> [[gnu::always_inline]] inline T compute(Op op, T a, T b, T c) {
  const auto result = [](auto value) { return static_cast<T>(value); };
  const auto x = static_cast<double>(a);
  const auto y = static_cast<double>(b);
  switch (op) {
  case Op::Constant:
  case Op::Param: return a;
  case Op::Not: return a == 0;
  case Op::And: return (a != 0) & (b != 0);
  case Op::Or: return (a != 0) | (b != 0);
  case Op::Lt: return a < b;
  case Op::Le: return a <= b;
  case Op::Eq: return a == b;
  case Op::Ne: return a != b;
  case Op::Select: return a != 0 ? b : c;
  case Op::Neg: return result(-a);
  case Op::Abs: return a < 0 ? result(-a) : a;
  case Op::Add: return result(a + b);
  case Op::Sub: return result(a - b);
  case Op::Mul: return result(a * b);
  case Op::Mod:
    // Vector units divide only doubles; below 2^53, the truncated quotient is exact.
    if constexpr (std::is_integral_v<T>)
      return result(a - b * static_cast<std::common_type_t<T, int32_t>>(x / y));
    else
      return std::fmod(x, y);
  case Op::Min: return a < b ? a : b;
  case Op::Max: return a > b ? a : b;
  case Op::Div: return result(x / y);
  case Op::Pow: return result(std::pow(x, y));
  case Op::Int: return result(std::trunc(x));
  case Op::Sqrt: return result(std::sqrt(x));
  case Op::Exp: return result(std::exp(x));
  case Op::Log: return result(std::log(x));
  case Op::Sin: return result(std::sin(x));
  case Op::Cos: return result(std::cos(x));
  case Op::Atan2: return result(std::atan2(x, y));
  case Op::Low: return result(splitGenotype(x, y).first);
  case Op::High: return result(splitGenotype(x, y).second);
  case Op::ToCost: return result(toCost(x, y, c != 0));
  case Op::Element:
  case Op::Call: return 0; // Node::evaluate knows them.
  }
  __builtin_unreachable();
}

} // namespace cpc::ir
