// Only integer sums and hard conditions are split. Neither can give a fraction or NaN, so no error
// of the whole formula is lost.
#include "Reformulate/Support/SumFunction.h"
#include "cpc/Analysis/Values.h"
#include "cpc/Support/Text.h"

#include <map>

namespace cpc::passes {
namespace {

using analysis::Term;
using ir::NodeId;
using ir::Op;

/// The terms of a sum that are on the same variables.
struct Group {
  NodeId node;
  double least;
  double greatest;
  /// Below this, it makes the whole sum negative, whatever the other groups are.
  double forbidsBelow = -ir::infinity;
};

class Splitter {
public:
  Splitter(const ir::Formula &formula, const ir::Module &module, const Limits &limits)
      : formula(formula), ub(module.ub), limits(limits), cutter(formula, module.ub),
        dag(cutter.dag) {}

  Reformulation split() {
    NodeId value = cutter.root;
    while (const auto hard = cutter.matchHard(value)) {
      conditions.append(cutter.conjuncts(hard->first));
      value = hard->second;
    }
    if (!splitSum(value))
      costs.push_back(value);

    Reformulation result;
    for (const NodeId condition : conditions)
      if (!isOverBudget())
        result.parts.push_back(cutter.cutHard(condition));
    for (const NodeId cost : costs)
      if (!isOverBudget() && !dag[cost].is(0))
        result.parts.push_back(cutter.cut(cost));
    if (isOverBudget())
      return leftWhole("its parts would repeat too much of it");
    if (!isWorthSplitting(result.parts))
      return refusal.empty() || !isStubborn(cutter.cut(cutter.root), ub)
                 ? Reformulation()
                 : Reformulation{{}, {}, refusal.str()};
    keepSiblingsWithStubbornParts(result.parts);

    size_t widest = 0;
    for (const Part &part : result.parts)
      widest = std::max(widest, part.scope.size());
    result.remark = "split into " + plural(result.parts.size(), "function") + " of at most " +
                    plural(widest, "variable");
    return result;
  }

private:
  bool isOverBudget() const { return cutter.nodesCut > 4 * limits.formulaSize; }

  bool isWorthSplitting(ArrayRef<Part> parts) const {
    const auto isWhole = [&](const Part &part) {
      return part.scope.size() == formula.params.size();
    };
    return parts.size() > 1 && llvm::none_of(parts, [&](const Part &part) {
             return isWhole(part) && (!isLarge(formula) || isStubborn(part, ub));
           });
  }

  /// Saying a hard condition twice changes nothing.
  void keepSiblingsWithStubbornParts(MutableArrayRef<Part> parts) {
    for (size_t index = 0; index < conditions.size() && conditions.size() * index < 100'000'000;
         ++index) {
      if (!isStubborn(parts[index], ub))
        continue;
      NodeId all = conditions[index];
      for (const auto [sibling, condition] : llvm::zip(parts, conditions))
        if (sibling.scope.size() < parts[index].scope.size() &&
            std::ranges::includes(parts[index].scope, sibling.scope))
          all = dag.make(Op::And, all, condition);
      parts[index] = cutter.cutHard(all);
    }
  }

  std::vector<Group> groupsOf(ArrayRef<Term> terms) {
    std::vector<SmallVector<Term, 2>> lists;
    std::map<Positions, size_t> byScope;
    for (const Term &term : terms) {
      const Positions scope = isOverBudget() ? Positions() : cutter.cut(term.node).scope;
      // A wide term stays apart, so that it keeps the shape by which later passes know it.
      const size_t list =
          scope.size() > 3 ? lists.size() : byScope.try_emplace(scope, lists.size()).first->second;
      lists.resize(std::max(lists.size(), list + 1));
      lists[list].push_back(term);
    }
    std::vector<Group> groups;
    for (const auto &list : lists) {
      const NodeId node = buildSum(dag, list, 0);
      groups.push_back({node, dag.range(node).lo, dag.range(node).hi});
    }
    return groups;
  }

  std::optional<std::vector<double>> valuesOf(NodeId node) {
    const auto [condition, a, b] = dag[node].operands;
    if (dag[node].op == Op::Select && dag[a].isConstant() && dag[b].isConstant())
      return std::vector{dag[a].value, dag[b].value};
    return analysis::allValues(std::get<ir::Formula>(cutter.cut(node).body));
  }

  /// Replaces the ranges by exact bounds, and sets aside the values that forbid on their own, as
  /// in hard(a) + hard(b). In hard(e) + x, the -1 does not: it is only added.
  void tighten(MutableArrayRef<Group> groups, double constant) {
    std::vector<std::optional<std::vector<double>>> values;
    double greatestTotal = constant;
    for (Group &group : groups) {
      if (const auto &own = values.emplace_back(valuesOf(group.node))) {
        group.least = *llvm::min_element(*own);
        group.greatest = *llvm::max_element(*own);
      }
      greatestTotal += group.greatest;
    }
    for (auto [group, own] : llvm::zip_equal(groups, values)) {
      const double threshold = group.greatest - greatestTotal;
      if (!own || group.least >= threshold || greatestTotal < 0)
        continue;
      group.forbidsBelow = threshold;
      group.least = group.greatest;
      for (const double value : *own)
        group.least = value >= threshold ? std::min(group.least, value) : group.least;
    }
  }

  /// Each part is shifted to start at 0, and what that leaves is a constant cost.
  bool splitSum(NodeId value) {
    if (!analysis::isLinear(dag, value) || dag.zeroSignMatters())
      return false;
    const auto form = linearForm(dag, Term{value, 1});
    if (!form)
      return false;
    std::vector<Group> groups = groupsOf(form->terms);
    const auto leastTotal = [&] {
      double total = form->constant;
      for (const Group &group : groups)
        total += group.least;
      return total;
    };
    if (leastTotal() < 0)
      tighten(groups, form->constant);
    if (leastTotal() < 0) {
      refusal = "not split: its terms can add up to a negative number, which forbids, and no one "
                "term decides that";
      return false;
    }
    if (llvm::any_of(groups, [](const Group &group) {
          return group.greatest - group.least >= ir::maxExact;
        }))
      return false;

    for (const Group &group : groups) {
      if (group.forbidsBelow > -ir::infinity)
        conditions.append(
            cutter.conjuncts(dag.make(Op::Le, dag.constant(group.forbidsBelow), group.node)));
      const NodeId shifted = dag.make(Op::Sub, group.node, dag.constant(group.least));
      costs.push_back(dag.make(Op::Max, shifted, dag.constant(0)));
    }
    costs.push_back(dag.constant(leastTotal()));
    return true;
  }

  const ir::Formula &formula;
  std::optional<ir::Cost> ub;
  const Limits &limits;
  FormulaCutter cutter;
  analysis::Simplifier &dag;
  SmallVector<NodeId> conditions;
  SmallVector<NodeId> costs;
  StringRef refusal;
};

} // namespace

void splitFormulas(ir::Module &module, Context &context) {
  reformulate(module, context, "", [&](const ir::Formula &formula) {
    return formula.params.size() < 2 ? Reformulation()
                                     : Splitter(formula, module, context.limits).split();
  });
}

} // namespace cpc::passes
