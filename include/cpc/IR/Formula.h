// A formula is a function of numbered parameters: a DAG of operators, operands first. It names no
// variable, so formulas that are equal up to renaming are simply equal.
#pragma once

#include "cpc/IR/Domain.h"
#include "cpc/IR/Op.h"

#include <llvm/ADT/DenseMap.h>

#include <bit>
#include <vector>

namespace cpc::ir {

using NodeId = uint32_t;
constexpr NodeId noNode = UINT32_MAX;

struct Node {
  Op op = Op::Constant;
  /// Earlier nodes; those beyond the arity are 0.
  std::array<NodeId, 3> operands{};
  /// A Constant's value, or a Param's number.
  double value = 0;

  ArrayRef<NodeId> inputs() const { return {operands.data(), infoOf(op).arity}; }
  bool isConstant() const { return op == Op::Constant; }
  bool is(double constant) const { return isConstant() && value == constant; }
  uint32_t param() const { return static_cast<uint32_t>(value); }

  /// By bits, so that -0 is not 0 and NaN is NaN.
  bool operator==(const Node &other) const {
    return op == other.op && operands[0] == other.operands[0] && operands[1] == other.operands[1] &&
           operands[2] == other.operands[2] &&
           std::bit_cast<uint64_t>(value) == std::bit_cast<uint64_t>(other.value);
  }

  /// The high bits are the well-mixed ones.
  uint64_t hash() const {
    const auto bits = std::bit_cast<uint64_t>(value);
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
  uint64_t hash() const;
  bool operator==(const Formula &other) const = default;
};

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

/// The operands of node `id`. For AllDiff, those are all the items of its list.
SmallVector<NodeId> operandsOf(ArrayRef<Node> nodes, NodeId id);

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
  /// For a formula whose hash is known.
  template <class F> uint32_t intern(F &&formula, uint64_t hash) {
    const uint32_t index = findOrReserve(formula, hash);
    if (index == formulas.size())
      formulas.push_back(std::forward<F>(formula));
    return index;
  }
  /// Adds `formula` even if there is an equal one. It is never found again.
  uint32_t add(Formula formula) {
    formulas.push_back(std::move(formula));
    return static_cast<uint32_t>(formulas.size() - 1);
  }
  std::vector<Formula> take() { return std::move(formulas); }
  const Formula &operator[](uint32_t index) const { return formulas[index]; }
  size_t size() const { return formulas.size(); }

private:
  uint32_t findOrReserve(const Formula &formula, uint64_t hash);

  std::vector<Formula> formulas;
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
  bool allDiffer(NodeId id) const;

  const Formula &formula;
  std::vector<double> values;
};

} // namespace cpc::ir
