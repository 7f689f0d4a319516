#include "Formulas/Builtins.h"

namespace cpc::frontend {
namespace {

using ir::Op;
using Arguments = ArrayRef<Value>;

template <Op Operator> Value unary(Arithmetic &arithmetic, Arguments arguments) {
  return arithmetic.apply(Operator, arguments[0]);
}

template <Op Operator> Value binary(Arithmetic &arithmetic, Arguments arguments) {
  return arithmetic.apply(Operator, arguments[0], arguments[1]);
}

Value equiv(Arithmetic &arithmetic, Arguments arguments) {
  const Value first = arithmetic.apply(Op::Not, arguments[0]);
  return arithmetic.apply(Op::Eq, first, arithmetic.apply(Op::Not, arguments[1]));
}

Value obj(Arithmetic &, Arguments arguments) { return arguments[0]; }

/// `int` goes towards 0, so `floor` must step down from it below 0, and `ceil` up from it above.
template <Op Step> Value floorOrCeil(Arithmetic &arithmetic, Arguments arguments) {
  const Value number = arguments[0];
  const Value whole = arithmetic.apply(Op::Int, number);
  if (Step == Op::Sub && !number.isConstant() && arithmetic.builder.range(number.node).lo >= 0)
    return whole;
  return arithmetic.apply(Step, whole,
                          Step == Op::Sub ? arithmetic.apply(Op::Lt, number, whole)
                                          : arithmetic.apply(Op::Lt, whole, number));
}

/// `int(x + 0.5)` would be wrong just below a half, where the sum is rounded up. Doubling is exact.
Value round(Arithmetic &arithmetic, Arguments arguments) {
  const Value halves = arithmetic.apply(Op::Int, arithmetic.apply(Op::Mul, arguments[0], {2}));
  const Value away = arithmetic.select(arithmetic.apply(Op::Lt, halves, {0}), {-1}, {1});
  const Value nudged = arithmetic.apply(Op::Add, halves, away);
  return arithmetic.apply(Op::Int, arithmetic.apply(Op::Div, nudged, {2}));
}

/// The other frequency of a duplex link in the CELAR benchmarks.
Value celar(Arithmetic &arithmetic, Arguments arguments) {
  const auto atLeast = [&](double bound) {
    return arithmetic.apply(Op::Le, {bound}, arguments[0]);
  };
  const auto with = [&](Op op, double value) {
    return arithmetic.apply(op, arguments[0], {value});
  };
  const Value inMiddleBand = arithmetic.apply(Op::And, atLeast(254), with(Op::Le, 408));
  const Value isUpper = arithmetic.apply(
      Op::Or, arithmetic.apply(Op::Or, atLeast(652), inMiddleBand), with(Op::Eq, 478));
  return arithmetic.select(isUpper, with(Op::Sub, 238), with(Op::Add, 238));
}

constexpr Builtin function(StringRef name, unsigned arguments, decltype(Builtin::expand) expand) {
  return {name, arguments, arguments, FormKind::Builtin, Op::Constant, expand};
}

constexpr auto builtins = std::to_array<Builtin>({
    {"hard", 1, 1, FormKind::Hard},
    {"soft", 2, 2, FormKind::Soft},
    {"abs", 1, 1, FormKind::Unary, Op::Abs},
    {"alldiff", 0, Builtin::any, FormKind::Aggregate, Op::Call},
    {"min", 2, Builtin::any, FormKind::Aggregate, Op::Min},
    {"max", 2, Builtin::any, FormKind::Aggregate, Op::Max},
    {"implies", 2, 2, FormKind::Implies},
    function("int", 1, unary<Op::Int>),
    function("sqrt", 1, unary<Op::Sqrt>),
    function("exp", 1, unary<Op::Exp>),
    function("log", 1, unary<Op::Log>),
    function("sin", 1, unary<Op::Sin>),
    function("cos", 1, unary<Op::Cos>),
    function("atan2", 2, binary<Op::Atan2>),
    function("equiv", 2, equiv),
    function("obj", 1, obj),
    function("celar", 1, celar),
    function("low", 2, binary<Op::Low>),
    function("high", 2, binary<Op::High>),
    // Those from here on are not classic.
    {"sum", 0, Builtin::any, FormKind::Aggregate, Op::Add},
    {"count", 0, Builtin::any, FormKind::Count, Op::Add},
    {"all", 0, Builtin::any, FormKind::Aggregate, Op::And},
    {"any", 0, Builtin::any, FormKind::Aggregate, Op::Or},
    {"prod", 0, Builtin::any, FormKind::Aggregate, Op::Mul},
    {"size", 1, 1, FormKind::Size},
    {"indices", 1, 2, FormKind::Indices},
    function("floor", 1, floorOrCeil<Op::Sub>),
    function("ceil", 1, floorOrCeil<Op::Add>),
    function("round", 1, round),
    {"_need", 2, Builtin::any, FormKind::Need},
    {"_advise", 2, Builtin::any, FormKind::Need},
    {"_list", 1, 2, FormKind::Flat},
    {"_values", 1, 1, FormKind::Values},

});

} // namespace

ArrayRef<Builtin> allBuiltins() { return builtins; }

const Builtin *findBuiltin(StringRef name) {
  const auto *found = llvm::find_if(builtins, [&](const Builtin &builtin) {
    return builtin.name.front() == name.front() && builtin.name == name;
  });
  return found == builtins.end() ? nullptr : found;
}

bool isClassicBuiltin(StringRef name) {
  const Builtin *builtin = findBuiltin(name);
  return builtin && builtin < findBuiltin("sum");
}

} // namespace cpc::frontend
