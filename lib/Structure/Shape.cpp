#include "cpc/Structure/Shape.h"

#include "cpc/Analysis/Expansion.h"
#include "cpc/IR/Hard.h"
#include "cpc/Support/Limits.h"

namespace cpc::structure {
namespace {

using analysis::LinearForm;
using analysis::Simplifier;
using analysis::Term;
using ir::NodeId;
using ir::Op;

/// Engines look entries up by exact sums. This is a small integer that finds what `index` does.
NodeId wholeIndex(Simplifier &dag, NodeId index, const ir::Array &array) {
  if (isTerm(dag, index))
    return index;
  const auto last = static_cast<double>(array.values().size() - 1);
  // `max(NaN, c)` is c only with the constant second, so no NaN gets through.
  index = dag.make(Op::Min, dag.make(Op::Max, index, dag.constant(0)), dag.constant(last));
  index = dag.make(Op::Int, index);
  dag.narrow(index, 0, last);
  return index;
}

/// An equation is solved for a variable that stands alone on one side, or outweighs each other
/// term. The bits of `sum(pick) == 6` do neither.
std::optional<Shape::Equation> solved(Simplifier &dag, NodeId equation) {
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
    const NodeId value = buildSum(dag, others, -term.weight * form->constant);
    if (dag.isInteger(value) && !llvm::is_contained(ir::nodesUnder(dag.nodes(), value), term.node))
      return Shape::Equation{dag[term.node].param(), value};
  }
  return std::nullopt;
}

} // namespace

Shape::Shape(const ir::Formula &formula, Lacks lacks) : dag(formula) {
  constexpr auto stage = analysis::Stage::Parts;
  auto nodesLeft = static_cast<double>(Limits().formulaSize);
  std::vector<NodeId> newIds;
  for (const ir::Node &node : formula.nodes) {
    NodeId id = dag.add(node.withInputs([&](NodeId input) {
      return node.array ? wholeIndex(dag, newIds[input], *node.array) : newIds[input];
    }));
    if (lacks && isExpandedBy(stage, node) && lacks(dag, id)) {
      nodesLeft -= sizeOfParts(dag, formula.params, id);
      id = nodesLeft >= 0 ? expandCall(stage, dag, formula.params, id) : id;
    }
    newIds.push_back(id);
  }
  result = value = newIds.back();
}

Shape Shape::ofValue(const ir::Formula &formula, Lacks lacks) {
  Shape shape(formula, lacks);
  shape.countUsers();
  return shape;
}

Shape Shape::ofCost(const ir::Formula &formula, std::optional<ir::Cost> ub, Lacks lacks) {
  Shape shape(formula, lacks);
  Simplifier &dag = shape.dag;
  NodeId &cost = shape.value;
  const double bound = ub ? ir::boundAsReal(*ub) : ir::infinity;
  const auto forbids = [&](NodeId id) {
    return dag[id].isConstant() && ir::toCost(dag[id].value, bound, true) < 0;
  };
  while (const auto required = requirementAt(dag.nodes(), cost, forbids)) {
    const NodeId condition =
        required->wanted ? required->condition : dag.make(Op::Not, required->condition);
    llvm::append_range(shape.conditions, operandsOfChain(dag, condition, Op::And));
    cost = required->rest;
  }

  // What is left forbids where it is negative, and where it is no cost at all. The UB is left to
  // the total.
  if (!dag.isInteger(cost))
    cost = dag.make(Op::ToCost, cost, dag.constant(bound), dag.constant(1));
  if (dag.range(cost).lo < 0) {
    shape.conditions.push_back(dag.make(Op::Le, dag.constant(0), cost));
    cost = dag.make(Op::Max, cost, dag.constant(0));
  }
  shape.countUsers();

  constexpr size_t maxEquations = 100;
  for (const NodeId condition : ArrayRef(shape.conditions).take_front(maxEquations))
    if (const auto equation = dag[condition].op == Op::Eq ? solved(dag, condition) : std::nullopt)
      shape.equations.push_back(*equation);
  return shape;
}

void Shape::countUsers() {
  users.resize(dag.nodes().size());
  const auto use = [&](NodeId id) { users[id] += users[id] < 2 ? 1 : 0; };
  llvm::for_each(conditions, use);
  use(value);
  for (auto id = static_cast<NodeId>(users.size()); id-- > 0;)
    if (users[id] > 0)
      llvm::for_each(dag[id].inputs(), use);
}

std::optional<LinearForm> Shape::asSum(NodeId id) const {
  return isTerm(id) && hasOnlyTerms(dag[id]) ? asSumOfOperands(dag, id) : std::nullopt;
}

LinearForm Shape::sumOf(ArrayRef<Term> sides, NodeId root) const {
  const auto massOf = [&](NodeId id) { return dag.range(id).magnitude(); };
  double growth = 0;
  auto form = openedSum(dag, sides, [&](Term term) -> std::optional<LinearForm> {
    auto inner = term.node == root || !isShared(term.node) ? asSum(term.node) : std::nullopt;
    if (!inner)
      return std::nullopt;
    double mass = std::abs(inner->constant);
    for (const auto [operand, weight] : inner->terms)
      mass += std::abs(weight) * massOf(operand);
    const double more = std::abs(term.weight) * (mass - massOf(term.node));
    if (growth + more > maxGrowthOfSum && term.node != root)
      return std::nullopt;
    growth += more;
    return inner;
  });
  CPC_ASSERT(form.has_value(), "a few terms and their growth stay exact");
  return std::move(*form);
}

LinearForm Shape::differenceAt(NodeId comparison) const {
  const auto [left, right, unused] = dag[comparison].operands;
  return sumOf({{left, 1}, {right, -1}}, comparison);
}

SmallVector<NodeId> Shape::chainAt(NodeId root) const {
  return analysis::flatten(dag.nodes(), root, dag[root].op,
                           [&](NodeId id) { return !isShared(id) && hasOnlyTerms(dag[id]); });
}

std::optional<analysis::Entry> Shape::entryAt(NodeId root) const {
  auto entry = analysis::entryAt(dag, root, [&](NodeId id) { return !isShared(id); });
  return entry && isTerm(entry->index) ? std::move(entry) : std::nullopt;
}

} // namespace cpc::structure
