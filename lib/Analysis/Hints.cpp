#include "cpc/Analysis/Hints.h"

#include "cpc/Analysis/Range.h"
#include "cpc/Support/Random.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::analysis {
namespace {

using ir::NodeId;
using ir::Op;

/// Node evaluations for one formula, and for all: hints must not slow a compilation down.
constexpr int64_t formulaBudget = 2'000'000;
constexpr int64_t moduleBudget = 10'000'000;

/// Whether a `?:` or `soft` has a negative constant for a branch, which says "forbidden".
bool forbidsOnPurpose(const ir::Formula &formula) {
  const auto isNegative = [&](NodeId id) {
    const ir::Node &node = formula.nodes[id];
    return node.op == Op::Param ? formula.params[node.param()]->max() < 0
                                : node.isConstant() && node.value < 0;
  };
  return llvm::any_of(formula.nodes, [&](const ir::Node &node) {
    return node.op == Op::Select && llvm::any_of(node.inputs().drop_front(), isNegative);
  });
}

/// What the searches of one module share.
class Surroundings {
public:
  explicit Surroundings(const ir::Module &module) : module(module) {}

  /// Whether another function on just these variables forbids `tuple` anyway, as `hard(a < b)`
  /// does with the negative values of `b - a`.
  bool forbids(const ir::Function &function, ArrayRef<uint32_t> tuple) {
    if (byFirstVariable.empty()) {
      byFirstVariable.resize(module.variables.size());
      for (const ir::Function &other : module.functions)
        if (!other.scope.empty())
          byFirstVariable[other.scope.front()].push_back(&other);
    }
    llvm::SmallDenseMap<ir::VariableId, uint32_t> indices;
    for (const auto [id, index] : llvm::zip_equal(function.scope, tuple))
      indices[id] = index;
    for (const ir::VariableId first : function.scope) {
      for (const ir::Function *other : byFirstVariable[first]) {
        ir::Tuple own;
        for (const ir::VariableId id : other->scope)
          if (indices.contains(id) || module.variables[id].isConstant())
            own.push_back(module.variables[id].pin.value_or(indices.lookup(id)));
        budget -= static_cast<int64_t>(other->scope.size());
        if (other == &function || own.size() != other->scope.size() || !mayForbidOnPurpose(*other))
          continue;
        if (const auto cost = costOf(module, *other, own); cost && module.forbids(*cost))
          return true;
      }
    }
    return false;
  }

  const ir::Module &module;
  int64_t budget = moduleBudget;

private:
  bool mayForbidOnPurpose(const ir::Function &function) {
    if (function.kind != ir::BodyKind::Formula)
      return true;
    budget -= static_cast<int64_t>(module.formulas[function.body].nodes.size());
    return forbidsOnPurpose(module.formulas[function.body]);
  }

  std::vector<std::vector<const ir::Function *>> byFirstVariable;
};

/// Looks for an assignment of one function that shows a mistake.
class Search {
public:
  Search(const ir::Function &function, Surroundings &surroundings)
      : function(function), formula(surroundings.module.formulas[function.body]),
        evaluator(formula), surroundings(surroundings), budget(surroundings.budget),
        stopAt(std::max<int64_t>(budget - formulaBudget, 0)) {
    for (const ir::VariableId id : function.scope) {
      const ir::Variable &variable = surroundings.module.variables[id];
      freeSizes.push_back(variable.isConstant() ? 1 : variable.domain->size());
      tuple.push_back(variable.pin.value_or(0));
    }
  }

  bool findNegative() {
    return find([&] { return result < -ir::costTolerance; });
  }

  bool findHiddenHard() {
    return find([&] { return result >= 0 && result < ir::infinity && addsBrokenHard(); });
  }

  /// After a find has succeeded.
  ir::Tuple tuple;
  double result = 0;

private:
  /// Whether the last result is a sum with a term that is a broken `hard`, or a multiple of one.
  bool addsBrokenHard() const {
    SmallVector<NodeId> pending{formula.root()};
    llvm::SmallDenseSet<NodeId, 16> seen;
    while (!pending.empty()) {
      const NodeId id = pending.pop_back_val();
      const ir::Node &node = formula.nodes[id];
      const auto [a, b, c] = node.operands;
      if (!seen.insert(id).second)
        continue;
      if (node.op == Op::Select) {
        const NodeId taken = evaluator.valueOf(a) != 0 ? b : c;
        if (formula.nodes[b].is(0) && formula.nodes[taken].is(ir::forbidden))
          return true;
        pending.push_back(taken);
      } else if (node.op == Op::Add || node.op == Op::Sub || node.op == Op::Max ||
                 (node.op == Op::Mul && evaluator.valueOf(id) != 0)) {
        pending.append({a, b});
      }
    }
    return false;
  }

  /// Walks to the lowest corner, which is the least value of anything linear, then tries at random.
  bool find(function_ref<bool()> isWitness) {
    const auto test = [&] {
      budget -= static_cast<int64_t>(formula.nodes.size());
      result = evaluator(tuple);
      return isWitness() && !surroundings.forbids(function, tuple);
    };
    if (test())
      return true;
    for (size_t i = 0; i < tuple.size() && budget > stopAt; ++i) {
      std::pair best(result, tuple[i]);
      for (const uint32_t rank : {0U, freeSizes[i] - 1}) {
        tuple[i] = freeSizes[i] == 1 ? tuple[i] : formula.params[i]->indexOfRank(rank);
        if (test())
          return true;
        best = std::min(best, {result, tuple[i]});
      }
      std::tie(result, tuple[i]) = best;
    }
    constexpr double maxTries = 500;
    Random random;
    for (auto left = static_cast<int>(std::min(8 * ir::spaceOf(freeSizes), maxTries));
         left > 0 && budget > stopAt; --left) {
      for (auto [index, size] : llvm::zip_equal(tuple, freeSizes))
        index = size == 1 ? index : static_cast<uint32_t>(random.below(size));
      if (test())
        return true;
    }
    return false;
  }

  const ir::Function &function;
  const ir::Formula &formula;
  ir::Evaluator evaluator;
  Surroundings &surroundings;
  ir::Sizes freeSizes;
  int64_t &budget;
  int64_t stopAt;
};

std::string hintFor(const ir::Function &function, Surroundings &surroundings) {
  const ir::Module &module = surroundings.module;
  const ir::Formula &formula = module.formulas[function.body];
  const auto isConstant = [&](NodeId id) { return formula.nodes[id].isConstant(); };
  const ir::Node &root = formula.nodes.back();
  if (root.isConstant() ||
      (root.op == Op::Select && llvm::all_of(root.inputs().drop_front(), isConstant)))
    return "";
  Search search(function, surroundings);
  const auto witness = [&] {
    return describeTuple(module, function, search.tuple) + " gives " + formatReal(search.result);
  };
  if (forbidsOnPurpose(formula))
    return function.source.text().contains("hard") && search.findHiddenHard()
               ? "'hard' is only the number -1 here, so breaking it is not forbidden: " +
                     witness() + "; put 'hard(...)' on a line of its own"
               : "";
  return FormulaRanges(formula)[formula.root()].lo < 0 && search.findNegative()
             ? witness() + ", and a negative cost forbids; add a constant that keeps the cost at 0 "
                           "or above, or write 'hard(...)' to forbid"
             : "";
}

} // namespace

void hintAtSigns(const ir::Module &module, Diagnostics &diagnostics) {
  Surroundings surroundings(module);
  // A formula is tried on the first line that has it, and again only if that drew a hint.
  std::vector<bool> isHarmless(module.formulas.size());
  size_t doubtful = isHarmless.size();
  for (const ir::Function &function : module.functions) {
    if (doubtful == 0)
      return;
    if (function.kind != ir::BodyKind::Formula || isHarmless[function.body])
      continue;
    if (surroundings.budget <= 0 || diagnostics.isFull(Severity::Hint))
      return;
    const std::string hint = hintFor(function, surroundings);
    isHarmless[function.body] = hint.empty();
    if (hint.empty())
      --doubtful;
    else
      diagnostics.hint(function.source, hint);
  }
}

} // namespace cpc::analysis
