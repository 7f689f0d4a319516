// Cutting: subexpressions become variables, until what is left is small.
#include "Reformulate/Decompose/Decomposer.h"

#include <llvm/Support/SaveAndRestore.h>

#include <set>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;
using Goal = Chain::Goal;

static constexpr StringRef tooManyValues =
    "has too many values to be a variable; use smaller domains or weights, or coarser units";

static bool isExtreme(Op op) { return llvm::is_contained({Op::Min, Op::Max, Op::And, Op::Or}, op); }

/// Drops the values at those tuples of two parameters that the rest of the model forbids.
void Decomposer::dropUnreachable(const Support &support, std::vector<double> &values) {
  const auto [a, b, none, neither] = support.params;
  if (support.count != 2 || b >= formula.params.size())
    return;
  const double least = leastGap(a, b);
  const double greatest = -leastGap(b, a);
  const ir::Domain &first = sketch.domainOf(a);
  const ir::Domain &second = sketch.domainOf(b);
  std::vector<double> kept;
  for (uint32_t tuple = 0; tuple < values.size(); ++tuple) {
    const double gap = static_cast<double>(second[tuple % second.size()]) -
                       static_cast<double>(first[tuple / second.size()]);
    if (gap >= least && gap <= greatest)
      kept.push_back(values[tuple]);
  }
  if (!kept.empty())
    values = std::move(kept);
}

ir::Domain Decomposer::domainFor(NodeId node) {
  const analysis::Range range = dag.range(node);
  if (auto values = dag.isBool(node) ? std::nullopt : sketch.valuesOf(node)) {
    dropUnreachable(sketch.supportOf(node), *values);
    // Tuples that no assignment reaches may give anything.
    llvm::erase_if(*values,
                   [](double value) { return !analysis::Range::of(value).isExactInteger(); });
    llvm::sort(*values);
    if (!values->empty())
      return ir::Domain(std::vector<int64_t>(values->begin(), llvm::unique(*values)));
  }
  if (!range.isExactInteger() || range.hi - range.lo > target::Solver::maxAddedValues)
    throw Resistance{node, tooManyValues};
  return {static_cast<int64_t>(range.lo), static_cast<uint32_t>(range.hi - range.lo) + 1};
}

analysis::Slope Decomposer::sideFor(NodeId root, NodeId inner, Use use) const {
  if (context.keep == Keep::Solutions)
    return Slope::Mixed;
  const Slope slope = use.goal == Goal::Cost ? slopeOfCost(dag, root, inner)
                                             : use.side * slopeOfValue(dag, root, inner);
  return slope == Slope::Flat ? Slope::Mixed : slope;
}

NodeId Decomposer::variableFor(NodeId node, Slope side, const ir::Domain *domain) {
  constexpr unsigned maxDefinitions = 500;
  if (dag[node].inputs().empty())
    return node;
  // A small table says both sides at the price of one.
  if (fits(node, Goal::Value))
    side = Slope::Mixed;
  for (const Slope enough : {Slope::Mixed, side})
    if (const auto found = variables.find({node, enough}); found != variables.end())
      return found->second;
  if (!dag.isInteger(node))
    throw Resistance{node, "is not an integer, so it cannot be a variable; scale it, or round it "
                           "with int()"};
  if (definitions > maxDefinitions)
    throw Resistance{node, "is nested too deeply; give its parts variables of their own"};
  const llvm::SaveAndRestore deeper(definitions, definitions + 1);
  const Sketch::Mark mark = sketch.mark();
  const NodeId variable = defineVariable(node, side, domain);
  sketch.define(variable, node, side, mark);
  return variables[{node, side}] = variable;
}

NodeId Decomposer::defineVariable(NodeId node, Slope side, const ir::Domain *domain) {
  NodeId rest = node;
  if (!fits(node, Goal::Value)) {
    if (dag[node].calls(ir::Condition::AllDiff)) {
      const Nodes items(dag[node].inputs());
      if (items.size() * items.size() > context.limits.formulaSize)
        throw Resistance{node, "has too many pairs; make it a hard condition of its own"};
      return variableFor(ir::makePairsDiffer(dag, items), side);
    }
    if (isExtreme(dag[node].op) && sketch.dominatorOf(node) == node)
      if (const NodeId extreme = defineExtreme(node, side); extreme != ir::noNode)
        return extreme;
    // A choice is taken apart once it is compared with its variable.
    if (dag[node].op != Op::Select || casesOf(dag.make(Op::Neg, node)).empty())
      rest = shrink(node, {Goal::Value, side});
  }
  if (dag[rest].inputs().empty())
    return rest;
  const NodeId variable = sketch.addVariable(domain ? *domain : domainFor(rest), "value", node);
  const NodeId equal = dag.make(Op::Eq, variable, rest);
  if (sketch.isSmall(equal)) {
    require(equal);
  } else if (dag[rest].op == Op::Select || analysis::isLinear(dag, rest)) {
    const auto [low, high] =
        side == Slope::Rising ? std::pair(rest, variable) : std::pair(variable, rest);
    require(side == Slope::Mixed ? equal : dag.make(Op::Le, low, high));
  } else {
    if (sketch.cellsOf(sketch.supportOf(equal)) > target::Solver::maxCells)
      throw Resistance{node, tooManyValues};
    sketch.addHard(equal);
  }
  return variable;
}

/// y = max(a, b, c) is stated as a <= y, b <= y, c <= y, and that one of them reaches y. The first
/// three are binary, and they are what bounds a cost that rises with y. `||` is a max of bits.
NodeId Decomposer::defineExtreme(NodeId node, Slope side) {
  const Op op = dag[node].op;
  const bool isMax = op == Op::Max || op == Op::Or;
  const Nodes operands = operandsOfChain(dag, node, op);
  if (operands.size() < 2)
    return ir::noNode;
  // The bounds are too cheap and too useful to leave out, but the disjunction is neither.
  const bool needsOnlyBounds = side == (isMax ? Slope::Rising : Slope::Falling);
  side = needsOnlyBounds ? side : Slope::Mixed;
  const Nodes terms = linkTerms(operands, op, side);
  NodeId whole = terms.front();
  std::set<int64_t> values;
  for (const NodeId term : terms) {
    whole = dag.make(op, whole, term);
    const ir::Domain own = domainFor(term);
    for (uint32_t index = 0; index < own.size(); ++index)
      values.insert(own[index]);
  }
  if (fits(whole, Goal::Value) && sketch.isSmall(whole) && dag.isBool(whole))
    return whole == node ? ir::noNode : variableFor(whole, side);
  std::erase_if(values, [&](int64_t value) {
    return !dag.range(whole).contains(static_cast<double>(value));
  });
  const NodeId extreme =
      sketch.addVariable(ir::Domain({values.begin(), values.end()}), isMax ? "max" : "min", node);
  const auto atMost = [&](NodeId a, NodeId b) {
    return isMax ? dag.make(Op::Le, a, b) : dag.make(Op::Le, b, a);
  };
  // For bits, "some term reaches y" is a clause on the terms themselves.
  NodeId reached =
      dag.isBool(whole) ? atMost(extreme, dag.constant(isMax ? 0 : 1)) : dag.constant(0);
  for (const NodeId term : terms) {
    require(atMost(term, extreme));
    reached = dag.make(Op::Or, reached,
                       atMost(dag.isBool(whole) ? dag.constant(isMax ? 1 : 0) : extreme, term));
  }
  if (!needsOnlyBounds)
    require(reached);
  note("a long '" + infoOf(op).name + "' became a variable, with a binary bound for each term");
  return extreme;
}

bool Decomposer::fits(NodeId node, Goal goal) {
  const Support support = sketch.supportOf(node);
  return goal == Goal::Cost ? sketch.isSmall(support) : support.count <= 2;
}

NodeId Decomposer::shrink(NodeId root, Use use) {
  const Goal goal = use.goal;
  const NodeId dominator = sketch.dominatorOf(root);
  const Op op = dag[dominator].op;
  const auto forbids = [&](bool value) {
    return sketch.constantCost(sketch.substitute(root, dominator, dag.constant(value))) ==
           ir::forbidden;
  };
  const bool isClause =
      goal == Goal::Cost && (op == Op::Or || op == Op::And) && forbids(op == Op::And);
  const bool isBeingDefined = goal == Goal::Value && dominator == root;
  if (!isClause && !isBeingDefined &&
      (dag[dominator].calls(ir::Condition::AllDiff) || (isExtreme(op) && dag.isInteger(dominator))))
    return sketch.substitute(root, dominator,
                             variableFor(dominator, sideFor(root, dominator, use)));
  if (const NodeId named = dag.isInteger(dominator) ? nameIndex(dominator) : dominator;
      named != dominator)
    return sketch.substitute(root, dominator, variableFor(named, sideFor(root, dominator, use)));
  if (const NodeId shorter = op == Op::Select ? shortenChoice(dominator) : dominator;
      shorter != dominator)
    return sketch.substitute(root, dominator, variableFor(shorter, sideFor(root, dominator, use)));
  auto shape = isExtreme(op) && !isClause ? std::nullopt : chainAt(dominator);
  if (!shape)
    return shrinkOperands(root, dominator, use);
  return shrinkChain(root, dominator, std::move(*shape), use);
}

NodeId Decomposer::shrinkOperands(NodeId root, NodeId dominator, Use use) {
  // Reals cannot be variables, so the cuts are at the nearest integers below the dominator.
  constexpr size_t maxReals = 200;
  Nodes frontier;
  std::set<NodeId> reals{dominator};
  for (Nodes pending{dominator}; !pending.empty();) {
    for (const NodeId input : dag[pending.pop_back_val()].inputs()) {
      if (!dag.isInteger(input) && !dag[input].isConstant() && reals.insert(input).second)
        pending.push_back(input);
      else if (dag.isInteger(input) && !dag[input].inputs().empty() &&
               !llvm::is_contained(frontier, input))
        frontier.push_back(input);
    }
    if (reals.size() > maxReals)
      throw Resistance{dominator,
                       "has too many terms that are not integers; scale them to integers"};
  }
  llvm::stable_sort(frontier, [&](NodeId a, NodeId b) {
    return sketch.cellsOf(sketch.supportOf(a)) > sketch.cellsOf(sketch.supportOf(b));
  });

  llvm::SmallDenseMap<NodeId, NodeId> replaced;
  NodeId result = root;
  for (const NodeId operand : frontier) {
    if (fits(result, use.goal) || sketch.supportOf(operand).count <= 1)
      break;
    // An operand that is also under another is replaced only where the dominator reads it.
    const Slope sideInResult = sideFor(result, operand, use);
    replaced[operand] = variableFor(operand, sideInResult);
    for (const NodeId id : reals) {
      const NodeId rebuilt = dag.add(dag[id].withInputs(
          [&](NodeId input) { return replaced.contains(input) ? replaced.at(input) : input; }));
      replaced[id] = rebuilt;
    }
    result = sketch.substitute(root, dominator, replaced[dominator]);
  }
  const Support support = sketch.supportOf(result);
  if (support.isMany() || sketch.cellsOf(support) > target::Solver::maxCells ||
      (result == root && use.goal == Goal::Cost))
    throw Resistance{dominator, reals.size() > 1
                                    ? "combines several terms that are not integers; scale them to "
                                      "integers, or round each with int()"
                                    : tooManyValues};
  return result;
}

} // namespace cpc::passes
