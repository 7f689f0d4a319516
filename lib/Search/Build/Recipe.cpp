#include "Build/Recipe.h"

#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::search {
namespace {

using analysis::Simplifier;
using analysis::Term;
using ir::Op;

/// Splits `a && b`, and `!(a || b)`.
void require(const Simplifier &dag, Recipe::Condition whole,
             std::vector<Recipe::Condition> &found) {
  llvm::SmallDenseSet<uint64_t, 8> seen;
  for (SmallVector<Recipe::Condition> pending{whole}; !pending.empty();) {
    const auto [id, wanted] = pending.pop_back_val();
    const ir::Node &node = dag[id];
    if (!seen.insert((2 * uint64_t{id}) + (wanted ? 1 : 0)).second)
      continue;
    if (node.op == Op::Not)
      pending.push_back({node.operands[0], !wanted});
    else if (node.op == (wanted ? Op::And : Op::Or))
      pending.append({{node.operands[1], wanted}, {node.operands[0], wanted}});
    else
      found.push_back({id, wanted});
  }
}

/// The graph looks entries up by exact sums. This is a small integer that finds what `index` does.
ir::NodeId wholeIndex(Simplifier &dag, ir::NodeId index, const ir::Array &array) {
  if (dag.isInteger(index) && dag.range(index).magnitude() <= Recipe::maxTerm)
    return index;
  const auto last = static_cast<double>(array.values().size() - 1);
  // `max(NaN, c)` is c only with the constant second, so no NaN gets through.
  index = dag.make(Op::Min, dag.make(Op::Max, index, dag.constant(0)), dag.constant(last));
  index = dag.make(Op::Int, index);
  dag.narrow(index, 0, last);
  return index;
}

/// An equation defines a variable that stands alone on one side, or outweighs each other term. The
/// bits of `sum(pick) == 6` do neither.
std::optional<Recipe::Definition> definitionIn(Simplifier &dag, ir::NodeId equation) {
  const auto [a, b, unused] = dag[equation].operands;
  auto form =
      dag.isInteger(a) && dag.isInteger(b) ? linearForm(dag, {Term{a, 1}, {b, -1}}) : std::nullopt;
  if (!form || form->terms.size() < 2)
    return std::nullopt;
  const auto spanOf = [&](const Term &term) {
    return std::abs(term.weight) * (dag.range(term.node).hi - dag.range(term.node).lo);
  };
  for (const Term &term : form->terms) {
    const auto isLighter = [&](const Term &other) {
      return &other == &term || spanOf(other) < spanOf(term);
    };
    if (dag[term.node].op != Op::Param || std::abs(term.weight) != 1 ||
        !(term.node == a || term.node == b || llvm::all_of(form->terms, isLighter)))
      continue;
    SmallVector<Term> others;
    for (const Term &other : form->terms)
      if (&other != &term)
        others.push_back({other.node, -term.weight * other.weight});
    const ir::NodeId value = buildSum(dag, others, -term.weight * form->constant);
    if (dag.isInteger(value) && !llvm::is_contained(ir::nodesUnder(dag.nodes(), value), term.node))
      return Recipe::Definition{dag[term.node].param(), value};
  }
  return std::nullopt;
}

} // namespace

Recipe::Recipe(const ir::Formula &formula, const ir::Module &module) {
  Simplifier dag(formula);
  std::vector<ir::NodeId> newIds;
  for (const ir::Node &node : formula.nodes)
    newIds.push_back(dag.add(node.withInputs([&](ir::NodeId input) {
      return node.array ? wholeIndex(dag, newIds[input], *node.array) : newIds[input];
    })));
  cost = newIds.back();
  const double ub = module.ub ? ir::boundAsReal(*module.ub) : ir::infinity;
  const auto forbids = [&](ir::NodeId id) {
    return dag[id].isConstant() && ir::toCost(dag[id].value, ub, true) < 0;
  };
  while (dag[cost].op == Op::Select) {
    const auto [condition, ifTrue, ifFalse] = dag[cost].operands;
    if (!forbids(ifTrue) && !forbids(ifFalse))
      break;
    require(dag, {condition, forbids(ifFalse)}, conditions);
    cost = forbids(ifFalse) ? ifTrue : ifFalse;
  }
  // What is left forbids where it is negative, and where it is no cost at all. The UB is left
  // to the total, which the search brings down anyway.
  if (!dag.isInteger(cost))
    cost = dag.make(Op::ToCost, cost, dag.constant(ub), dag.constant(1));
  if (dag.range(cost).lo < 0) {
    conditions.push_back({dag.make(Op::Le, dag.constant(0), cost), true});
    cost = dag.make(Op::Max, cost, dag.constant(0));
  }
  constexpr size_t maxEquations = 100;
  for (const auto &[node, wanted] : ArrayRef(conditions).take_front(maxEquations))
    if (dag[node].op == (wanted ? Op::Eq : Op::Ne))
      if (const auto definition = definitionIn(dag, node))
        definitions.push_back(*definition);

  nodes = dag.nodes();
  isShared.resize(nodes.size());
  std::vector<bool> isUsed(nodes.size());
  for (const auto &[id, node] : llvm::enumerate(nodes)) {
    ranges.push_back(dag.range(static_cast<ir::NodeId>(id)));
    isInteger.push_back(dag.isInteger(static_cast<ir::NodeId>(id)) &&
                        ranges.back().magnitude() <= maxTerm);
    for (const ir::NodeId input : node.inputs()) {
      isShared[input] = isUsed[input];
      isUsed[input] = true;
    }
  }
}

} // namespace cpc::search
