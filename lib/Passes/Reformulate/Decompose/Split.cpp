// The rewrites that add no variable. They take apart only integer sums and conditions, neither of
// which can give a fraction or NaN, so no error of the whole formula is lost.
#include "Reformulate/Decompose/Decomposer.h"

#include <llvm/ADT/DenseSet.h>

#include <map>

namespace cpc::passes {

using analysis::Term;
using ir::NodeId;
using ir::Op;

/// For `condition ? value : -1` and its mirror, with an integer value: those two.
std::optional<std::pair<NodeId, NodeId>> Decomposer::matchHard(NodeId id) {
  const auto required = requirementAt(
      dag.nodes(), id, [&](NodeId branch) { return sketch.constantCost(branch) == ir::forbidden; });
  if (!required || !dag.isInteger(required->rest))
    return std::nullopt;
  return std::pair(required->wanted ? required->condition : dag.make(Op::Not, required->condition),
                   required->rest);
}

Decomposer::Nodes Decomposer::conjunctsOf(NodeId condition) {
  // `2 <= sum && sum <= 9` is one diagram, not two.
  if (mayAddVariables && dag[condition].op == Op::And && !sketch.isSmall(condition) &&
      analysis::isLinear(dag, sketch.dominatorOf(condition)))
    return {condition};
  Nodes parts = operandsOfChain(dag, condition, Op::And);
  if (parts.size() > 1 || sketch.supportOf(condition).count <= 1)
    return parts;
  if (parts = splitExtreme(condition); !parts.empty())
    return parts;
  if (sketch.isSmall(condition))
    return {condition};
  // Only in one sketch do the parts share the variables of what they have in common.
  if (parts = mayAddVariables ? splitZeroSum(condition) : Nodes(); !parts.empty())
    return parts;
  if (parts = splitDisjunction(condition); !parts.empty())
    return parts;
  for (const auto &[when, then] : casesOf(condition))
    parts.push_back(dag.make(Op::Or, dag.make(Op::Not, when), then));
  return parts.empty() ? Nodes{condition} : parts;
}

/// `max(a, b) + c <= z` holds for each of a and b, and so does `min(a, b) >= z`.
Decomposer::Nodes Decomposer::splitExtreme(NodeId comparison) {
  const ir::Node node = dag[comparison];
  if ((node.op != Op::Lt && node.op != Op::Le) || dag.zeroSignMatters())
    return {};
  auto form = linearForm(dag, {Term{node.operands[0], 1}, {node.operands[1], -1}});
  if (!form)
    return {};
  auto *extreme = llvm::find_if(form->terms, [&](const Term &term) {
    return dag[term.node].op == (term.weight > 0 ? Op::Max : Op::Min) &&
           sketch.supportOf(term.node).count > 1;
  });
  if (extreme == form->terms.end())
    return {};
  Support others;
  for (const Term &term : form->terms)
    others = &term == extreme ? others : others | sketch.supportOf(term.node);
  const Nodes operands = operandsOfChain(dag, extreme->node, dag[extreme->node].op);
  // With more on the other side, the parts would multiply, as in max(...) <= min(...).
  if (others.count > 2 || operands.size() < 2)
    return {};
  Nodes parts;
  for (const NodeId operand : operands) {
    extreme->node = operand;
    const NodeId sum = buildSum(dag, form->terms, form->constant);
    if (!dag.isInteger(sum))
      return {};
    parts.push_back(dag.make(node.op, sum, dag.constant(0)));
  }
  return parts;
}

/// `count(...) == 0` holds for each term, and so does any sum that must be as low as it can be.
Decomposer::Nodes Decomposer::splitZeroSum(NodeId comparison) {
  const ir::Node node = dag[comparison];
  const auto form = (node.op == Op::Eq || node.op == Op::Le) && !dag.zeroSignMatters()
                        ? linearForm(dag, {Term{node.operands[0], 1}, {node.operands[1], -1}})
                        : std::nullopt;
  if (!form || form->terms.size() < 2)
    return {};
  const auto bestOf = [&](const Term &term) {
    return term.weight > 0 ? dag.range(term.node).lo : dag.range(term.node).hi;
  };
  double least = form->constant;
  for (const Term &term : form->terms)
    least += term.weight * bestOf(term);
  Nodes parts;
  for (const Term &term : least == 0 ? ArrayRef(form->terms) : std::nullopt)
    parts.push_back(dag.make(Op::Eq, term.node, dag.constant(bestOf(term))));
  return parts;
}

/// `g || (a && b)` is `g || a` and `g || b`. That pays if g is on one or two variables.
Decomposer::Nodes Decomposer::splitDisjunction(NodeId condition) {
  Nodes disjuncts = operandsOfChain(dag, condition, Op::Or);
  if (disjuncts.size() < 2)
    return {};
  auto *widest = llvm::max_element(disjuncts, [&](NodeId a, NodeId b) {
    return sketch.supportOf(a).count < sketch.supportOf(b).count;
  });
  const NodeId inner = std::exchange(*widest, dag.constant(0));
  NodeId guard = dag.constant(0);
  for (const NodeId disjunct : disjuncts)
    guard = dag.make(Op::Or, guard, disjunct);
  if (sketch.supportOf(guard).count > 2)
    return {};
  Nodes parts = conjunctsOf(inner);
  if (parts.size() < 2)
    return {};
  for (NodeId &part : parts)
    part = dag.make(Op::Or, guard, part);
  return parts;
}

/// A linear form in which `p * (a + b)` and `p ? a + b : 0` are multiplied out, if they are large.
std::optional<analysis::LinearForm> Decomposer::expandedForm(NodeId sum) {
  auto form = linearForm(dag, Term{sum, 1});
  if (!form)
    return form;
  SmallVector<Term> terms;
  bool hasExpanded = false;
  for (const Term &term : form->terms) {
    const ir::Node node = dag[term.node];
    auto [factor, inner, otherwise] = node.operands;
    if (node.op == Op::Mul && sketch.supportOf(inner).count < sketch.supportOf(factor).count)
      std::swap(factor, inner);
    const bool expands = (node.op == Op::Mul || (node.op == Op::Select && dag[otherwise].is(0))) &&
                         !sketch.isSmall(term.node) && sketch.supportOf(factor).count <= 2 &&
                         dag.isInteger(factor) && analysis::isLinear(dag, inner);
    auto innerForm = expands ? linearForm(dag, Term{inner, term.weight}) : std::nullopt;
    if (!innerForm || innerForm->terms.size() < 2) {
      terms.push_back(term);
      continue;
    }
    hasExpanded = true;
    terms.push_back({factor, innerForm->constant});
    for (const Term &each : innerForm->terms)
      terms.push_back({dag.make(Op::Mul, factor, each.node), each.weight});
  }
  if (!hasExpanded)
    return form;
  terms.push_back({dag.constant(form->constant), 1});
  auto expanded = linearForm(dag, terms);
  return expanded ? expanded : form;
}

namespace {

/// The terms of a sum that are on the same variables.
struct Group {
  NodeId node;
  double least;
  double greatest;
  /// Below this, it makes the whole sum negative, whatever the other groups are.
  double forbidsBelow = -ir::infinity;
};

std::vector<Group> groupsOf(Sketch &sketch, ArrayRef<Term> terms) {
  std::vector<SmallVector<Term, 2>> lists;
  std::map<Support, size_t> bySupport;
  for (const Term &term : terms) {
    // A wide term stays apart, so that it keeps the shape by which it is taken apart later.
    const Support support = sketch.supportOf(term.node);
    const size_t list = sketch.isSmall(support) || support.count <= 2
                            ? bySupport.try_emplace(support, lists.size()).first->second
                            : lists.size();
    lists.resize(std::max(lists.size(), list + 1));
    lists[list].push_back(term);
  }
  std::vector<Group> groups;
  for (const auto &list : lists) {
    const NodeId node = buildSum(sketch.dag, list, 0);
    groups.push_back({node, sketch.dag.range(node).lo, sketch.dag.range(node).hi});
  }
  return groups;
}

/// Replaces the ranges by exact bounds, and sets aside the values that forbid on their own, as in
/// hard(a) + hard(b). In hard(e) + x, the -1 does not: it is only added.
void tighten(Sketch &sketch, MutableArrayRef<Group> groups, double constant) {
  const analysis::Simplifier &dag = sketch.dag;
  std::vector<std::optional<std::vector<double>>> values;
  double greatestTotal = constant;
  for (Group &group : groups) {
    const auto [condition, a, b] = dag[group.node].operands;
    const bool hasTwo =
        dag[group.node].op == Op::Select && dag[a].isConstant() && dag[b].isConstant();
    if (const auto &own = values.emplace_back(hasTwo ? std::vector{dag[a].value, dag[b].value}
                                                     : sketch.valuesOf(group.node))) {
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

} // namespace

/// Each term is shifted to start at 0, and what that leaves is a constant cost. A sum that may be
/// negative cannot be split, because the whole then forbids.
bool Decomposer::splitSum(NodeId value) {
  if (sketch.supportOf(value).count < 2 || dag.zeroSignMatters())
    return false;
  const auto form = expandedForm(value);
  if (!form || form->terms.size() < 2)
    return false;
  std::vector<Group> groups = groupsOf(sketch, form->terms);
  const auto leastTotal = [&] {
    double total = form->constant;
    for (const Group &group : groups)
      total += group.least;
    return total;
  };
  if (groups.size() > 1 && leastTotal() < 0)
    tighten(sketch, groups, form->constant);
  if (groups.size() < 2 || leastTotal() < 0 || llvm::any_of(groups, [](const Group &group) {
        return group.greatest - group.least >= ir::maxExact;
      }))
    return false;

  for (const Group &group : groups) {
    if (group.forbidsBelow > -ir::infinity)
      require(dag.make(Op::Le, dag.constant(group.forbidsBelow), group.node));
    const NodeId shifted = dag.make(Op::Sub, group.node, dag.constant(group.least));
    charge(dag.make(Op::Max, shifted, dag.constant(0)));
  }
  sketch.addCost(dag.constant(leastTotal()));
  return true;
}

} // namespace cpc::passes
