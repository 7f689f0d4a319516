// Sees the sum or the product in a subexpression, and turns its terms into links.
#include "Reformulate/Decompose/Decomposer.h"

#include <map>

namespace cpc::passes {

using analysis::Term;
using ir::NodeId;
using ir::Op;

std::optional<Decomposer::ChainShape> Decomposer::chainAt(NodeId dominator) {
  const ir::Node node = dag[dominator];
  const auto [left, right, unused] = node.operands;
  const bool compares = infoOf(node.op).rule == ir::TypeRule::Compare;
  const bool wraps = sketch.wrapsAround(dominator);
  ChainShape shape;

  if (compares || wraps || analysis::isLinear(dag, dominator)) {
    const auto form = compares ? linearForm(dag, {Term{left, 1}, {right, -1}})
                               : linearForm(dag, Term{wraps ? left : dominator, 1});
    if (!form)
      return std::nullopt;
    for (const Term &term : form->terms)
      shape.terms.push_back(dag.make(Op::Mul, term.node, dag.constant(term.weight)));
    shape.chain.start = form->constant;
    shape.chain.modulus = wraps ? dag[right].value : 0;
    shape.last = compares || wraps ? std::optional(node.op) : std::nullopt;
    shape.operand = wraps ? right : dag.constant(0);
    return shape;
  }

  if (node.op == Op::Or || node.op == Op::And) {
    // A clause counts its true terms.
    for (const NodeId term : operandsOfChain(dag, dominator, node.op))
      shape.terms.push_back(node.op == Op::Or ? term : dag.make(Op::Not, term));
    shape.last = node.op == Op::Or ? Op::Ne : Op::Eq;
    shape.operand = dag.constant(0);
    return shape;
  }

  if (node.op == Op::Mul && dag.isInteger(dominator)) {
    shape.chain.op = Op::Mul;
    shape.chain.start = 1;
    // A factor that is used twice is listed twice, but never more often than there are nodes.
    for (Nodes pending{dominator}; !pending.empty();) {
      const NodeId id = pending.pop_back_val();
      const auto [a, b, none] = dag[id].operands;
      if (dag[id].op == Op::Mul && a != b && dag.isInteger(a) && dag.isInteger(b) &&
          sketch.supportOf(id).count > 1 && shape.terms.size() < dominator)
        pending.append({b, a});
      else
        shape.terms.push_back(id);
    }
    return shape.terms.size() > 1 ? std::optional(std::move(shape)) : std::nullopt;
  }

  // Reals round, so they are added up in their written order.
  shape.chain.isOrdered = true;
  NodeId id = dominator;
  for (; (dag[id].op == Op::Add || dag[id].op == Op::Sub) && !dag.isInteger(id) &&
         sketch.supportOf(dag[id].operands[1]).count <= 1;
       id = dag[id].operands[0])
    shape.terms.push_back(dag[id].op == Op::Add ? dag[id].operands[1]
                                                : dag.make(Op::Neg, dag[id].operands[1]));
  if (shape.terms.size() < 2 || (sketch.supportOf(id).count > 1 && !dag.isInteger(id)))
    return std::nullopt;
  shape.terms.push_back(sketch.supportOf(id).count <= 1 ? id : variableFor(id, Slope::Mixed));
  std::ranges::reverse(shape.terms);
  return shape;
}

/// The terms of a chain, each on one variable of its own. Those on the same two variables are
/// combined before they get theirs.
Decomposer::Nodes Decomposer::linkTerms(ArrayRef<NodeId> terms, Op op, Slope side) {
  const auto grouped = [&](ArrayRef<NodeId> nodes) {
    Nodes groups;
    std::map<Support, size_t> bySupport;
    for (const NodeId node : nodes) {
      const Support support = sketch.supportOf(node);
      const size_t group = support.count <= 2
                               ? bySupport.try_emplace(support, groups.size()).first->second
                               : groups.size();
      if (group == groups.size())
        groups.push_back(node);
      else
        groups[group] = dag.make(op, groups[group], node);
    }
    return groups;
  };
  Nodes links = grouped(terms);
  for (NodeId &link : links) {
    if (sketch.supportOf(link).count <= 1)
      continue;
    // A weight stays outside, so that the variable can be shared, and a bit stays a bit.
    const auto [inner, weight, unused] = dag[link].operands;
    link = dag[link].op == Op::Mul && dag[weight].isConstant() && dag.isInteger(inner)
               ? dag.make(Op::Mul,
                          variableFor(inner, side * (dag[weight].value < 0 ? Slope::Falling
                                                                           : Slope::Rising)),
                          weight)
               : variableFor(link, side);
  }
  return grouped(links);
}

NodeId Decomposer::shrinkChain(NodeId root, NodeId dominator, ChainShape shape, Use use) {
  Chain &chain = shape.chain;
  chain.goal = use.goal;
  const auto rootFrom = [&](NodeId total) {
    return sketch.substitute(root, dominator,
                             shape.last ? dag.make(*shape.last, total, shape.operand) : total);
  };
  const auto totalOf = [&](ArrayRef<NodeId> terms) {
    NodeId total = dag.constant(chain.start);
    for (const NodeId term : terms)
      total = dag.make(chain.op, total, term);
    return total;
  };
  if (context.keep != Keep::Solutions && chain.op == Op::Add && !chain.isOrdered) {
    const NodeId anyTotal = sketch.addStandIn(dag.range(totalOf(shape.terms)));
    chain.sideOfTotal = sideFor(rootFrom(anyTotal), anyTotal, use);
  }
  if (dag[dominator].op == Op::Or || dag[dominator].op == Op::And)
    shape.terms = linkTerms(shape.terms, Op::Or, chain.sideOfTotal);
  const Nodes terms =
      chain.isOrdered ? shape.terms : linkTerms(shape.terms, chain.op, chain.sideOfTotal);
  const NodeId total = totalOf(terms);
  if (!chain.isOrdered && !dag.isInteger(total))
    throw Resistance{dominator,
                     "may be above 2^53, so its terms cannot be regrouped; scale it down"};
  const NodeId linked = rootFrom(total);
  // The diagram of three terms is no smaller than their table.
  const Support support = sketch.supportOf(linked);
  const double tableCells = support.count <= 3 ? sketch.cellsOf(support) : ir::infinity;
  if (fits(linked, chain.goal) || (chain.goal == Chain::Goal::Cost && shape.last == Op::Eq &&
                                   tableCells <= sketch.solver.diagramCells(true)))
    return linked;

  // A remainder may be below the least total, so the stand-in must allow for that too.
  analysis::Range totals = dag.range(total);
  totals.lo = chain.modulus == 0 ? totals.lo : std::min(totals.lo, 0.0);
  totals.hi = std::max(totals.hi, chain.modulus == 0 ? totals.hi : chain.modulus);
  chain.outer = std::get<ir::Formula>(sketch.cut(rootFrom(sketch.addStandIn(totals))).body).nodes;
  for (const NodeId term : terms) {
    auto values = sketch.valuesOf(term);
    if (!values || !dag.range(term).isFinite())
      throw Resistance{term, "has too many values, or an infinite one; use a smaller domain"};
    chain.links.push_back({Positions(sketch.supportOf(term).list()), std::move(*values)});
  }
  const ChainOutcome outcome = stateChain(sketch, std::move(chain), root);
  if (!outcome.obstacle.empty()) {
    if (tableCells <= target::Solver::maxCells)
      return linked;
    throw Resistance{dominator, outcome.obstacle};
  }
  note(outcome.remark);
  if (outcome.total != ir::noNode)
    return rootFrom(outcome.total);
  return outcome.value == ir::noNode ? dag.constant(0) : outcome.value;
}

} // namespace cpc::passes
