#include "Formulas/Arithmetic.h"

#include "cpc/IR/Hard.h"

#include <llvm/Support/SaveAndRestore.h>

#include <numeric>
#include <set>

namespace cpc::frontend {

using ir::Op;
using ir::powerOfTen;

/// A greater power of ten is not exact.
static constexpr unsigned maxScale = 22;

std::optional<unsigned> decimalPlacesOf(double number) {
  constexpr unsigned maxDigits = 15;
  if (std::abs(number) < ir::maxExact &&
      static_cast<double>(static_cast<int64_t>(number)) == number)
    return 0;
  for (unsigned places = 1; places <= maxDigits; ++places) {
    const double digits = std::nearbyint(number * powerOfTen(places));
    if (!(std::abs(digits) < powerOfTen(maxDigits)))
      break;
    if (digits / powerOfTen(places) == number)
      return places;
  }
  return std::nullopt;
}

double roundToPlaces(double number, unsigned places) {
  const auto own = decimalPlacesOf(number);
  if (!own)
    return std::round(number * powerOfTen(places));
  const double digits = std::nearbyint(number * powerOfTen(*own));
  return *own <= places ? digits * powerOfTen(places - *own)
                        : std::round(digits / powerOfTen(*own - places));
}

unsigned scaleToIntegers(MutableArrayRef<double> numbers) {
  unsigned scale = 0;
  for (const double number : numbers) {
    const auto places = decimalPlacesOf(number);
    if (!places)
      return 0;
    scale = std::max(scale, *places);
  }
  for (double &number : scale == 0 ? MutableArrayRef<double>() : numbers)
    number = roundToPlaces(number, scale);
  return scale;
}

/// fmod takes longer than all the rest of a binding.
double Arithmetic::remainder(double a, double b) {
  const auto isSmall = [](double x) {
    return std::abs(x) < INT32_MAX && static_cast<double>(static_cast<int32_t>(x)) == x;
  };
  if (!isSmall(a) || !isSmall(b) || b == 0)
    return std::fmod(a, b);
  return std::copysign(static_cast<int32_t>(a) % static_cast<int32_t>(b), a);
}

std::optional<Value> Arithmetic::scaled(const Value &value) {
  if (!value.isConstant())
    return builder.range(value.node).integral ? std::optional(value) : std::nullopt;
  const auto places = decimalPlacesOf(value.number);
  if (!places || *places == 0)
    return places ? std::optional(value) : std::nullopt;
  return Value{std::nearbyint(value.number * powerOfTen(*places)), ir::noNode, *places};
}

Value Arithmetic::unscaled(const Value &value) {
  return value.scale == 0 ? value : applyRaw(Op::Div, value, {powerOfTen(value.scale)});
}

Value Arithmetic::rescaled(const Value &value, unsigned scale) {
  Value result =
      scale == value.scale ? value : applyRaw(Op::Mul, value, {powerOfTen(scale - value.scale)});
  result.scale = scale;
  return result;
}

unsigned Arithmetic::align(MutableArrayRef<Value> values) {
  if (!decimals)
    return 0;
  SmallVector<Value, 2> exact;
  unsigned scale = 0;
  for (const Value &value : values) {
    if (const auto own = scaled(value)) {
      exact.push_back(*own);
      scale = std::max(scale, own->scale);
    }
  }
  const bool areExact = exact.size() == values.size();
  for (const auto [index, value] : llvm::enumerate(values))
    value = areExact ? rescaled(exact[index], scale) : unscaled(value);
  return areExact ? scale : 0;
}

Value Arithmetic::applyExactly(Op op, const Value &a, const Value &b) {
  const ir::TypeRule rule = infoOf(op).rule;
  if (rule == ir::TypeRule::Logic)
    return applyRaw(op, a, b);
  Value result;
  if (op == Op::Mul || op == Op::Pow) {
    const auto x = scaled(a);
    const auto y = scaled(b);
    const bool isPower = op == Op::Pow && y && y->isConstant() && y->scale == 0 && y->number >= 0;
    double scale = ir::infinity;
    if (x && y && (op == Op::Mul || isPower))
      scale = isPower ? x->scale * y->number : x->scale + y->scale;
    if (!x || !y || scale > maxScale) {
      const Value first = unscaled(a);
      return applyRaw(op, first, unscaled(b));
    }
    result = applyRaw(op, *x, *y);
    result.scale = static_cast<unsigned>(scale);
  } else {
    std::array<Value, 2> both{a, b};
    const unsigned scale = align(both);
    result = applyRaw(op, both[0], both[1]);
    result.scale = rule == ir::TypeRule::Number ? scale : 0;
  }
  return result.isConstant() ? unscaled(result) : result;
}

Value Arithmetic::apply(Op op, const Value &a) {
  if (a.isConstant())
    return {ir::compute(op, a.number, 0.0, 0.0)};
  return {.node = builder.make(op, a.node), .scale = op == Op::Not ? 0 : a.scale};
}

Value Arithmetic::select(const Value &condition, const Value &a, const Value &b) {
  if (condition.isConstant())
    return condition.number != 0 ? a : b;
  const ir::Labels *labels = a.labels == b.labels ? a.labels : nullptr;
  if (!decimals) {
    const ir::NodeId ifTrue = nodeOf(a);
    return {.node = builder.make(Op::Select, condition.node, ifTrue, nodeOf(b)), .labels = labels};
  }
  std::array<Value, 2> arms{a, b};
  const unsigned scale = align(arms);
  const ir::NodeId ifTrue = nodeOf(arms[0]);
  return {.node = builder.make(Op::Select, condition.node, ifTrue, nodeOf(arms[1])),
          .scale = scale,
          .labels = labels};
}

Value Arithmetic::inDoubles(MutableArrayRef<Value> arguments, function_ref<Value()> work) {
  for (Value &argument : arguments) {
    argument = unscaled(argument);
    argument.labels = nullptr;
  }
  const llvm::SaveAndRestore<std::optional<unsigned>> inexact(decimals, std::nullopt);
  return work();
}

Value Arithmetic::truth(const Value &value) {
  const ir::TypeRule rule =
      value.isConstant() ? ir::TypeRule::Leaf : infoOf(builder[value.node].op).rule;
  return value.scale == 0 && (rule == ir::TypeRule::Logic || rule == ir::TypeRule::Compare)
             ? value
             : applyRaw(Op::Ne, value, {0});
}

Value Arithmetic::isIn(const Value &item, const ir::Set &members) {
  if (item.isConstant()) {
    const auto whole = ir::asExactInteger(item.number);
    return {whole && members.positionOf(*whole) ? 1.0 : 0.0};
  }

  const Value number{.node = plain(item)};
  const auto constant = [&](uint64_t position) {
    return Value{static_cast<double>(members[position])};
  };
  std::optional<Value> result;
  bool hasRun = false;
  for (uint64_t first = 0, last = 0; first < members.size(); first = last + 1) {
    last = members.isRange() ? members.size() - 1 : first;
    while (last + 1 < members.size() && members[last + 1] == members[last] + 1)
      ++last;
    Value test = first == last ? apply(Op::Eq, number, constant(first))
                               : apply(Op::Le, constant(first), number);
    if (first != last)
      test = apply(Op::And, test, apply(Op::Le, number, constant(last)));
    hasRun |= first != last;
    result = result ? apply(Op::Or, *result, test) : test;
  }
  if (result && hasRun && !builder.range(number.node).integral)
    result = apply(Op::And, *result,
                   {.node = builder.make(Op::Eq, number.node, builder.make(Op::Int, number.node))});
  return result.value_or(Value{0});
}

void Arithmetic::alignUnit(char unit, ArrayRef<ir::Parameter> parameters,
                           MutableArrayRef<std::vector<Value>> arguments) {
  std::vector<Value> all;
  for (const auto [parameter, values] : llvm::zip_equal(parameters, arguments))
    if (parameter.unit == unit)
      llvm::append_range(all, values);
  align(all);
  auto next = all.begin();
  for (auto [parameter, values] : llvm::zip_equal(parameters, arguments))
    for (Value &value : parameter.unit == unit ? MutableArrayRef(values) : std::nullopt)
      value = *next++;
}

Value Arithmetic::call(ir::Condition condition, MutableArrayRef<std::vector<Value>> arguments,
                       ir::ArrayPool &pool) {
  const ArrayRef<ir::Parameter> parameters = infoOf(condition).parameters;
  const auto areConstant = [](ArrayRef<Value> values) {
    return llvm::all_of(values, std::mem_fn(&Value::isConstant));
  };
  const auto numbersOf = [](ArrayRef<Value> values) {
    const auto numbers = llvm::map_range(values, std::mem_fn(&Value::number));
    return std::vector<double>(numbers.begin(), numbers.end());
  };
  std::set<char> units{0};
  for (const ir::Parameter &parameter : decimals ? parameters : std::nullopt)
    if (units.insert(parameter.unit).second)
      alignUnit(parameter.unit, parameters, arguments);
  if (llvm::all_of(arguments, areConstant)) {
    const auto numbers = llvm::map_to_vector(arguments, numbersOf);
    return {infoOf(condition).holds(llvm::to_vector_of<ArrayRef<double>>(numbers)) ? 1.0 : 0.0};
  }
  ir::Call call(condition);
  for (const auto [parameter, values] : llvm::zip_equal(parameters, arguments)) {
    const auto nodeFor = [&, unit = parameter.unit](const Value &value) {
      return unit == 0 ? plain(value) : nodeOf(value);
    };
    if (parameter.kind != ir::Parameter::Kind::Number && areConstant(values))
      call.add(numbersOf(values), pool);
    else
      call.add(llvm::map_to_vector(values, nodeFor));
  }
  return {.node = makeCall(builder, std::move(call))};
}

ir::NodeId Arithmetic::cost(const Value &value, bool mayBeNegative) {
  if (!decimals)
    return nodeOf(value);
  if (value.isConstant())
    return builder.constant(!mayBeNegative && value.number < -ir::costTolerance
                                ? ir::forbidden
                                : roundToPlaces(value.number, *decimals) + 0.0);
  // A hard line is the same in any unit, and keeps the shape by which it is known.
  if (const auto required =
          ir::requirementAt(builder.nodes(), value.node,
                            [&](ir::NodeId id) { return builder[id].is(ir::forbidden); });
      !mayBeNegative && required && builder[required->rest].is(0))
    return value.node;
  const auto exact = scaled(value);
  if (exact && exact->scale <= *decimals)
    return nodeOf(rescaled(*exact, *decimals));

  const Value units = exact ? *exact : applyRaw(Op::Mul, unscaled(value), {powerOfTen(*decimals)});
  const double unit = exact ? powerOfTen(exact->scale - *decimals) : 1;
  const double half = exact ? unit / 2 : generousHalf;
  const auto rounded = [&](double nudge) {
    const Value nudged = applyRaw(Op::Add, units, {nudge});
    return builder.make(Op::Int, nodeOf(exact ? applyRaw(Op::Div, nudged, {unit}) : nudged));
  };
  const ir::NodeId upwards = rounded(half);
  if (builder.range(units.node).lo >= 0)
    return upwards;
  const double noise = exact || mayBeNegative ? 0 : ir::costTolerance;
  const Value isNegative = applyRaw(Op::Lt, units, {-noise});
  return builder.make(Op::Select, isNegative.node,
                      mayBeNegative ? rounded(-half) : builder.constant(ir::forbidden), upwards);
}

std::optional<ir::NodeId> Arithmetic::quotientCost(const Value &value, double divisor) {
  const auto whole = decimals ? scaled({divisor}) : std::nullopt;
  if (!whole || whole->number == 0)
    return std::nullopt;
  // The constant factors of the dividend may cancel the divisor, or some of it.
  ir::NodeId rest = cost(apply(Op::Mul, value, {powerOfTen(whole->scale)}), true);
  double factor = whole->number < 0 ? -1 : 1;
  while (builder[rest].op == Op::Mul || builder[rest].op == Op::Neg) {
    const ir::Node node = builder[rest];
    const size_t side = node.op == Op::Mul && builder[node.operands[0]].isConstant() ? 0 : 1;
    if (node.op == Op::Mul && !builder[node.operands[side]].isConstant())
      break;
    factor *= node.op == Op::Neg ? -1 : builder[node.operands[side]].value;
    rest = node.operands[1 - side];
  }
  if (builder[rest].isConstant()) {
    factor *= builder[rest].value;
    rest = builder.constant(1);
  }
  const auto multiple = ir::asExactInteger(factor);
  const auto size = static_cast<int64_t>(std::abs(whole->number));
  if (!multiple || *multiple % size == 0)
    return std::nullopt;
  const auto common = static_cast<double>(std::gcd(*multiple, size));
  const ir::NodeId dividend = builder.make(Op::Mul, rest, builder.constant(factor / common));
  return builder.make(Op::Div, dividend, builder.constant(static_cast<double>(size) / common));
}

} // namespace cpc::frontend
