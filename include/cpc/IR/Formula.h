// A formula is a function of numbered parameters: a DAG of operators, operands first. It names no
// variable, so formulas that are equal up to renaming are simply equal.
#pragma once

#include "cpc/IR/Call.h"
#include "cpc/IR/Domain.h"
#include "cpc/IR/Op.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVectorExtras.h>

#include <bit>
#include <vector>

namespace cpc::ir {

struct Node {
  Op op = Op::Constant;
  /// Earlier nodes; those beyond the arity are 0.
  std::array<NodeId, 3> operands{};
  /// A Constant's value, or a Param's number.
  double value = 0;
  /// What an Element reads. Like a domain, it is kept once, so equal arrays are equal pointers.
  const Array *array = nullptr;
  llvm::IntrusiveRefCntPtr<const Call> call = nullptr;

  static Node element(NodeId index, const Array &array) {
    return {Op::Element, {index, 0, 0}, 0, &array};
  }
  static Node of(Call call) {
    return {Op::Call, {}, 0, nullptr, llvm::makeIntrusiveRefCnt<Call>(std::move(call))};
  }

  ArrayRef<NodeId> inputs() const {
    return call ? ArrayRef(call->inputs) : ArrayRef(operands.data(), infoOf(op).arity);
  }
  bool isConstant() const { return op == Op::Constant; }
  bool is(double constant) const { return isConstant() && value == constant; }
  bool calls(Condition condition) const { return call && call->condition == condition; }
  uint32_t param() const { return static_cast<uint32_t>(value); }

  /// The same operation on `replace(input)` for each input, from the first.
  template <class Replace> Node withInputs(Replace replace) const {
    if (call) {
      Call copy = *call;
      for (NodeId &input : copy.inputs)
        input = replace(input);
      return of(std::move(copy));
    }
    Node result{op, {}, value, array};
    for (unsigned place = 0; place < infoOf(op).arity; ++place)
      result.operands[place] = replace(operands[place]);
    return result;
  }

  /// The value of a node that is no leaf, given `valueOf(input)`.
  template <class ValueOf> double evaluate(ValueOf valueOf) const {
    if (call)
      return call->holds(llvm::map_to_vector(call->inputs, valueOf)) ? 1 : 0;
    const auto at = [&](unsigned place) {
      return place < infoOf(op).arity ? valueOf(operands[place]) : 0.0;
    };
    return array ? array->at(at(0)) : compute(op, at(0), at(1), at(2));
  }

  /// By bits, so that -0 is not 0 and NaN is NaN.
  bool operator==(const Node &other) const {
    return op == other.op && operands[0] == other.operands[0] && operands[1] == other.operands[1] &&
           operands[2] == other.operands[2] &&
           std::bit_cast<uint64_t>(value) == std::bit_cast<uint64_t>(other.value) &&
           array == other.array && (!call || *call == *other.call);
  }

  /// The high bits are the well-mixed ones.
  uint64_t hash() const {
    const uint64_t bits = std::bit_cast<uint64_t>(value) + reinterpret_cast<uintptr_t>(array) +
                          (call ? call->hash() : 0);
    return (((uint64_t{operands[0]} << 32) | operands[1]) * 0x9E3779B97F4A7C15) +
           (((uint64_t{operands[2]} << 8) | static_cast<uint8_t>(op)) * 0xC2B2AE3D27D4EB4F) +
           ((bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93);
  }
};

struct Formula {
  /// The values of each parameter. They are found by index, so a variable of a scope need only
  /// agree with its parameter in size.
  SmallVector<const Domain *, 4> params;
  /// The last is the result.
  std::vector<Node> nodes;
  /// Its table is written once, however many functions use it.
  bool shared = false;
  /// Results at or above the header's UB are forbidden, even exact integers.
  bool clamped = false;
  /// For a term of the objective as it is read: its part of Objective::offset.
  Cost offset = 0;

  NodeId root() const { return static_cast<NodeId>(nodes.size() - 1); }
  bool has(Op op) const {
    return llvm::any_of(nodes, [&](const Node &node) { return node.op == op; });
  }
  bool has(Condition condition) const {
    return llvm::any_of(nodes, [&](const Node &node) { return node.calls(condition); });
  }
  uint64_t hash() const;
  bool operator==(const Formula &other) const = default;
};

/// Whether it has a call other than an alldiff, which flat models have too.
bool hasNamedCondition(const Formula &formula);

/// Calls `visit(id, need)` for `root`, and for each earlier node that a visit has passed to `need`:
/// users before their operands, and each once.
template <class Visit> void walkDown(NodeId root, Visit visit) {
  std::vector<bool> isNeeded(root + 1);
  isNeeded[root] = true;
  for (NodeId id = root + 1; id-- > 0;)
    if (isNeeded[id])
      visit(id, [&](NodeId other) { isNeeded[other] = true; });
}

/// `root` and all that it reads, users first.
std::vector<NodeId> nodesUnder(ArrayRef<Node> nodes, NodeId root);

/// Node `id` in the notation of cp, for people. What does not fit `width` becomes "...".
std::string describeNode(ArrayRef<Node> nodes, NodeId id,
                         function_ref<std::string(uint32_t param)> nameOf, size_t width);

/// Keeps each distinct formula once.
class FormulaSet {
public:
  /// The index of the formula equal to `formula`, which is added if it is new.
  template <class F> uint32_t intern(F &&formula) {
    const uint64_t hash = formula.hash();
    return intern(std::forward<F>(formula), hash);
  }
  /// It is found only under the same `hash`, so a caller can keep equal formulas apart.
  template <class F> uint32_t intern(F &&formula, uint64_t hash) {
    const uint32_t index = findOrReserve(formula, hash);
    if (index == formulas.size())
      formulas.push_back(std::forward<F>(formula));
    return index;
  }
  std::vector<Formula> take();
  const Formula &operator[](uint32_t index) const { return formulas[index]; }
  size_t size() const { return formulas.size(); }

private:
  uint32_t findOrReserve(const Formula &formula, uint64_t hash);

  /// A std::vector would copy them all as it grows, since their move is not `noexcept`.
  SmallVector<Formula, 0> formulas;
  llvm::DenseMap<uint64_t, uint32_t> byHash;
};

/// Evaluates a formula on one tuple at a time. This is the reference that both engines match.
class Evaluator {
public:
  explicit Evaluator(const Formula &formula) : formula(formula), values(formula.nodes.size()) {}

  /// The result for these value indices.
  double operator()(ArrayRef<uint32_t> tuple);

  /// A node's value in the last evaluation.
  double valueOf(NodeId id) const { return values[id]; }

  /// The result as a cost, which may be invalidCost.
  Cost cost(ArrayRef<uint32_t> tuple, std::optional<Cost> ub);

private:
  const Formula &formula;
  std::vector<double> values;
};

} // namespace cpc::ir
