// Computes with values that are constants or nodes. Constants are folded at once. In a model with
// `decimals=`, a decimal number is held as an integer and a power of ten, so that it is exact.
#pragma once

#include "Formulas/FormulaBuilder.h"

namespace cpc::frontend {

struct Value {
  /// If it is a constant.
  double number = 0;
  ir::NodeId node = ir::noNode;
  /// The node is 10^scale times the value.
  uint32_t scale = 0;
  const ir::Labels *labels = nullptr;

  bool isConstant() const { return node == ir::noNode; }
  /// Equal for values without scales that are surely the same.
  std::pair<ir::NodeId, uint64_t> identity() const {
    return {node, isConstant() ? std::bit_cast<uint64_t>(number) : 0};
  }
};

/// The fewest decimal places that write `number` with at most 15 digits.
std::optional<unsigned> decimalPlacesOf(double number);

/// `number` in units of 10^-places, with halves rounded away from zero.
double roundToPlaces(double number, unsigned places);

/// Multiplies `numbers` by the least power of ten that makes all integers, and returns its
/// exponent. If there is none, they stay, and it is 0.
unsigned scaleToIntegers(MutableArrayRef<double> numbers);

class Arithmetic {
public:
  Arithmetic(FormulaBuilder &builder, std::optional<unsigned> decimals)
      : builder(builder), decimals(decimals) {}

  Value apply(ir::Op op, const Value &a, const Value &b) {
    return decimals ? applyExactly(op, a, b) : applyRaw(op, a, b);
  }
  /// `left = left op right`. This is the hot path, and it spares the copy of a result.
  void join(Value &left, ir::Op op, const Value &right, bool isMirrored) {
    const Value &a = isMirrored ? right : left;
    const Value &b = isMirrored ? left : right;
    if (decimals) {
      left = applyExactly(op, a, b);
      return;
    }
    if (a.isConstant() && b.isConstant()) {
      left.number = compute(op, a.number, b.number);
    } else {
      const ir::NodeId first = nodeOf(a);
      left.node = builder.make(op, first, nodeOf(b));
    }
    left.labels = nullptr;
  }
  /// Not, Neg or Abs; or any operator of one operand, on a value without a scale.
  Value apply(ir::Op op, const Value &a);
  Value select(const Value &condition, const Value &a, const Value &b);
  /// 1 or 0.
  Value truth(const Value &value);
  /// A named condition on `arguments`, which suit it, and which this changes.
  Value call(ir::Condition condition, MutableArrayRef<std::vector<Value>> arguments,
             ir::ArrayPool &pool);
  /// Whether `item` is in `members`.
  Value isIn(const Value &item, const ir::Set &members);

  /// Runs `work` on the numbers that `arguments` stand for, with the plain arithmetic of doubles.
  Value inDoubles(MutableArrayRef<Value> arguments, function_ref<Value()> work);

  /// A node for the value itself, not scaled.
  ir::NodeId plain(const Value &value) { return nodeOf(unscaled(value)); }

  /// In the solver's units. Unless it `mayBeNegative`, a negative value stays so, to forbid.
  ir::NodeId cost(const Value &value, bool mayBeNegative);

  /// The cost of `value / divisor`, as an integer over a constant, for settleUnits to resolve.
  /// Nothing if the quotient needs no rounding, or the divisor is no short decimal.
  std::optional<ir::NodeId> quotientCost(const Value &value, double divisor);

  /// A quotient such as 201 / 200 falls just short of its half, and the excess makes up for that.
  static constexpr double generousHalf = 0.5 + 1e-9;

  FormulaBuilder &builder;

private:
  ir::NodeId nodeOf(const Value &value) {
    return value.isConstant() ? builder.constant(value.number) : value.node;
  }

  /// Scales are ignored.
  Value applyRaw(ir::Op op, const Value &a, const Value &b) {
    if (!a.isConstant() || !b.isConstant()) {
      const ir::NodeId first = nodeOf(a);
      return {.node = builder.make(op, first, nodeOf(b))};
    }
    return {compute(op, a.number, b.number)};
  }

  static double compute(ir::Op op, double a, double b) {
    return op == ir::Op::Mod ? remainder(a, b) : ir::compute(op, a, b, 0.0);
  }
  static double remainder(double a, double b);
  Value applyExactly(ir::Op op, const Value &a, const Value &b);
  /// As an integer and a scale, even if it is a constant; nothing if it is no short decimal.
  std::optional<Value> scaled(const Value &value);
  Value unscaled(const Value &value);
  Value rescaled(const Value &value, unsigned scale);
  /// Gives all one scale, and returns it. If some cannot have one, none has.
  unsigned align(MutableArrayRef<Value> values);
  void alignUnit(char unit, ArrayRef<ir::Parameter> parameters,
                 MutableArrayRef<std::vector<Value>> arguments);

  std::optional<unsigned> decimals;
};

} // namespace cpc::frontend
