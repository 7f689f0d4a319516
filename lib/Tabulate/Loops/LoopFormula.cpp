#include "Loops/LoopFormula.h"

#include "Loops/Invert.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::tabulate {
namespace {

using analysis::LinearForm;
using analysis::Range;
using analysis::Simplifier;
using analysis::Term;
using ir::NodeId;
using ir::Op;

std::vector<Range> rangesOf(ArrayRef<Axis> axes) {
  std::vector<Range> ranges;
  for (const Axis &axis : axes)
    ranges.push_back(axis.range());
  return ranges;
}

/// How to rebuild one node: as it is, as a chain of its `operands`, or from a linear form.
struct Recipe {
  NodeId node;
  SmallVector<NodeId> operands;
  std::optional<LinearForm> form;
};

/// The recipes of the nodes that `root` needs, users first. To be reordered, a tree of `+` or of
/// `&&` is first flattened into one list of operands. It takes in only the inner nodes that nothing
/// else uses, because a shared one would be computed twice. The nodes taken in get no recipe; their
/// operands do.
///
/// In `s = a + b; (s + c) + d < s * s`, the comparison becomes the list s, c, d, -(s * s). The sums
/// `s + c` and `(s + c) + d` vanish into it, while `s` is shared, and keeps a recipe of its own.
std::vector<Recipe> recipesFor(const Simplifier &source, NodeId root) {
  std::vector<uint32_t> uses(root + 1);
  for (const NodeId id : nodesUnder(source.nodes(), root))
    for (const NodeId input : source[id].inputs())
      ++uses[input];
  const auto isPrivate = [&](NodeId id) { return uses[id] == 1; };

  std::vector<Recipe> recipes;
  // A sum that is too large to be exact is kept as it is. Its inner sums are marked, because
  // flattening each in turn would fail again, in quadratic time.
  std::vector<bool> inexact(root + 1);
  ir::walkDown(root, [&](NodeId id, auto need) {
    const ir::Node &node = source[id];
    const auto [a, b, unused] = node.operands;
    Recipe &recipe = recipes.emplace_back(Recipe{id, {}, {}});
    const bool isSum = analysis::isLinear(source, id);
    if (node.op == Op::And || node.op == Op::Or)
      recipe.operands = analysis::flatten(source.nodes(), id, node.op, isPrivate);
    else if (isSum && !inexact[id])
      recipe.form =
          linearForm(source, Term{id, 1}, [&](NodeId in) { return in == id || isPrivate(in); });
    else if (infoOf(node.op).rule == ir::TypeRule::Compare &&
             (analysis::isLinear(source, a) || analysis::isLinear(source, b)))
      recipe.form = linearForm(source, {Term{a, 1}, Term{b, -1}}, isPrivate);

    if (recipe.form) {
      for (const Term &term : recipe.form->terms)
        need(term.node);
      return;
    }
    for (const NodeId input : recipe.operands.empty() ? node.inputs() : ArrayRef(recipe.operands)) {
      need(input);
      inexact[input] = isSum;
    }
  });
  return recipes;
}

} // namespace

NodeId LoopFormula::valueOfRank(NodeId rank, const ir::Domain &domain) {
  const int64_t step = (domain.max() - domain.min()) / (domain.size() - 1);
  std::vector<double> values;
  bool isEvenlySpaced = true;
  for (uint32_t each = 0; !domain.isRange() && each < domain.size(); ++each) {
    const int64_t value = domain[domain.indexOfRank(each)];
    values.push_back(static_cast<double>(value));
    isEvenlySpaced &= value == domain.min() + (each * step);
  }
  if (isEvenlySpaced && (domain.isRange() || Range::of(domain).magnitude() < ir::maxExact / 8))
    return buildSum(dag, Term{rank, static_cast<double>(step)}, static_cast<double>(domain.min()));
  return dag.add(ir::Node::element(rank, arrays.intern(std::move(values))));
}

std::vector<NodeId> LoopFormula::paramsFromAxes(const ir::Formula &formula, ArrayRef<Axis> axes) {
  std::vector<NodeId> params(formula.params.size());
  std::vector<SmallVector<Term, 0>> digits(formula.params.size());
  for (const auto &[number, axis] : llvm::enumerate(axes)) {
    params[axis.param] = dag.param(static_cast<uint32_t>(number));
    if (axis.place != 0)
      digits[axis.param].push_back({params[axis.param], static_cast<double>(axis.place)});
  }
  isInDomain = dag.constant(1);
  for (auto [param, terms, domain] : llvm::zip_equal(params, digits, formula.params)) {
    if (terms.empty())
      continue;
    const NodeId rank = buildSum(dag, terms, 0);
    param = valueOfRank(rank, *domain);
    isInDomain =
        dag.make(Op::And, isInDomain, dag.make(Op::Lt, rank, dag.constant(domain->size())));
  }
  return params;
}

LoopFormula::LoopFormula(const ir::Formula &formula, std::optional<ir::Cost> bound,
                         ArrayRef<Axis> axes, bool regrouped)
    : dag(rangesOf(axes), analysis::zeroSignMatters(formula)),
      ub(bound ? ir::boundAsReal(*bound) : ir::infinity), clamped(formula.clamped && bound) {
  const std::vector<NodeId> params = paramsFromAxes(formula, axes);
  std::vector<NodeId> newIds;
  newIds.reserve(formula.nodes.size());
  for (const ir::Node &node : formula.nodes)
    newIds.push_back(node.op == Op::Param ? params[node.param()]
                                          : invertEquality(dag, dag.copy(node, newIds)));
  // 0 - x and -x differ in the sign of zero.
  result = regrouped && !dag.zeroSignMatters() ? regroup(newIds.back()) : newIds.back();
  cost = costOf(result);
  CPC_ASSERT(dag.range(cost).lo >= ir::invalidCost, "every result has become a cost");
}

Reach LoopFormula::reach(NodeId id) {
  while (reaches.size() <= id) {
    const ir::Node &node = dag[static_cast<NodeId>(reaches.size())];
    Reach own = node.op == Op::Param ? Reach{node.param(), node.param() + 1} : Reach{};
    for (const NodeId input : node.inputs())
      own = {std::min(own.first, reaches[input].first), std::max(own.end, reaches[input].end)};
    reaches.push_back(own);
  }
  return reaches[id];
}

NodeId LoopFormula::regroup(NodeId root) {
  std::vector<NodeId> newIds(root + 1);
  std::vector<Recipe> recipes = recipesFor(dag, root);
  for (Recipe &recipe : llvm::reverse(recipes)) {
    const ir::Node node = dag[recipe.node];
    NodeId &rebuilt = newIds[recipe.node];
    if (recipe.form) {
      for (Term &term : recipe.form->terms)
        term.node = newIds[term.node];
      llvm::stable_sort(recipe.form->terms, [&](const Term &a, const Term &b) {
        return reach(a.node).end < reach(b.node).end;
      });
      rebuilt = infoOf(node.op).rule == ir::TypeRule::Compare
                    ? comparison(node.op, *recipe.form)
                    : buildSum(dag, recipe.form->terms, recipe.form->constant);
    } else if (!recipe.operands.empty()) {
      for (NodeId &operand : recipe.operands)
        operand = newIds[operand];
      rebuilt = chain(node.op, recipe.operands);
    } else {
      rebuilt = dag.copy(node, newIds);
    }
  }
  return newIds[root];
}

/// Outer operands first, and operands of one reach together: the part over the inner axes alone
/// is then computed once.
NodeId LoopFormula::chain(Op op, MutableArrayRef<NodeId> operands) {
  const auto key = [&](NodeId id) { return std::pair(reach(id).end, reach(id).first); };
  llvm::stable_sort(operands, [&](NodeId a, NodeId b) { return key(a) < key(b); });
  NodeId whole = ir::noNode;
  while (!operands.empty()) {
    const uint32_t end = reach(operands.front()).end;
    const auto group = operands.take_while([&](NodeId id) { return reach(id).end == end; });
    NodeId part = group.back();
    for (const NodeId operand : llvm::reverse(group.drop_back()))
      part = dag.make(op, part, operand);
    whole = whole == ir::noNode ? part : dag.make(op, whole, part);
    operands = operands.drop_front(group.size());
  }
  return whole;
}

/// `difference` op 0, with the innermost terms alone on one side: each lane then needs only the
/// comparison itself.
NodeId LoopFormula::comparison(Op op, LinearForm difference) {
  MutableArrayRef<Term> terms = difference.terms;
  const auto outer = terms.take_while(
      [&](const Term &term) { return reach(term.node).end < reach(terms.back().node).end; });
  const auto inner = terms.drop_front(outer.size());
  const bool mirrored = !inner.empty() && inner.front().weight < 0;
  for (Term &term : mirrored ? inner : outer)
    term.weight = -term.weight;
  const NodeId innerSide =
      buildSum(dag, inner, mirrored ? -difference.constant : difference.constant);
  const NodeId outerSide = buildSum(dag, outer, 0);
  return mirrored ? dag.make(op, outerSide, innerSide) : dag.make(op, innerSide, outerSide);
}

NodeId LoopFormula::costOf(NodeId value) {
  if (!dag.isInteger(value))
    return dag.make(Op::ToCost, value, dag.constant(ub), dag.constant(clamped ? 1 : 0));
  const NodeId hard = dag.constant(ir::forbidden);
  NodeId kept = dag.make(Op::Max, value, hard);
  if (clamped && ub <= dag.range(value).hi) {
    // The minimum only narrows the type.
    kept = dag.make(Op::Min, kept, dag.constant(ub));
    kept = dag.make(Op::Select, dag.make(Op::Lt, kept, dag.constant(ub)), kept, hard);
  }
  return kept;
}

NodeId LoopFormula::differsFrom(ir::Cost other) {
  unsigned selectsLeft = 64;
  return differsFrom(result, other, selectsLeft);
}

NodeId LoopFormula::differsFrom(NodeId value, ir::Cost other, unsigned &selectsLeft) {
  if (const ir::Node node = dag[value]; node.op == Op::Select && selectsLeft > 0) {
    --selectsLeft;
    const NodeId ifTrue = differsFrom(node.operands[1], other, selectsLeft);
    return dag.make(Op::Select, node.operands[0], ifTrue,
                    differsFrom(node.operands[2], other, selectsLeft));
  }
  const auto compare = [&](Op op, NodeId left, double right) {
    return dag.make(op, left, dag.constant(right));
  };
  // What the result alone rules out. For an integer, that is the whole condition.
  NodeId possible = 0;
  if (other == ir::forbidden) {
    const NodeId isNegative = compare(Op::Lt, value, dag.isInteger(value) ? 0 : -ir::costTolerance);
    const NodeId isTooHigh = clamped ? dag.make(Op::Le, dag.constant(ub), value) : dag.constant(0);
    possible = dag.make(Op::And, dag.make(Op::Not, isNegative), dag.make(Op::Not, isTooHigh));
  } else {
    possible = compare(Op::Ne, value, static_cast<double>(other));
  }
  if (dag.isInteger(value))
    return possible;
  return dag.make(Op::And, possible, compare(Op::Ne, costOf(value), static_cast<double>(other)));
}

} // namespace cpc::tabulate
