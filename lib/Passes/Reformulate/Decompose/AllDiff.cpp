// A hard alldiff becomes binary tables, or a keyword. Before 1.3, tables solve several times faster
// (docs/performance.md), unless the values run out, which tables take exponential time to prove.
#include "Reformulate/Decompose/Decomposer.h"

#include "cpc/IR/GlobalViews.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;

/// A keyword compares indices, so its variables need copies unless their domains start alike.
std::optional<ir::Domain> Decomposer::commonDomainOf(ArrayRef<NodeId> members) {
  double least = ir::infinity;
  double greatest = -ir::infinity;
  double widest = 0;
  for (const NodeId member : members) {
    if (sketch.supportOf(member).count > 2)
      return std::nullopt;
    const ir::Domain own = domainFor(member);
    least = std::min(least, static_cast<double>(own.min()));
    greatest = std::max(greatest, static_cast<double>(own.max()));
    widest = std::max<double>(widest, own.size());
  }
  if (members.empty() || greatest - least >= 2 * widest)
    return std::nullopt;
  return ir::Domain(static_cast<int64_t>(least), static_cast<uint32_t>(greatest - least) + 1);
}

void Decomposer::requireAllDiff(NodeId node) {
  constexpr double maxPairCells = 2e8;
  Nodes members(dag[node].inputs());
  const std::string subject = "alldiff of " + plural(members.size(), "expression");
  // A constant only takes its value from the others.
  const auto isConstant = [&](NodeId member) { return dag[member].isConstant(); };
  const Nodes constants(llvm::make_filter_range(members, isConstant));
  llvm::erase_if(members, isConstant);
  require(ir::makePairsDiffer(dag, constants));
  for (const NodeId member : members) {
    NodeId avoids = dag.constant(1);
    for (const NodeId constant : constants)
      avoids = dag.make(Op::And, avoids, dag.make(Op::Ne, member, constant));
    require(avoids);
  }

  const bool areIntegers = llvm::all_of(members, [&](NodeId id) { return dag.isInteger(id); });
  const bool needsVariables = areIntegers && llvm::any_of(members, [&](NodeId member) {
                                return sketch.supportOf(member).count > 1;
                              });
  const auto common =
      needsVariables && sketch.solver.hasMatching() ? commonDomainOf(members) : std::nullopt;
  bool areShifted = false;
  double values = 0;
  double widest = 0;
  for (NodeId &member : members) {
    if (sketch.supportOf(member).count > 1 && areIntegers)
      member = variableFor(member, Slope::Mixed, common ? &*common : nullptr);
    areShifted |= !dag[member].inputs().empty();
    values += sketch.cellsOf(sketch.supportOf(member));
    widest = std::max(widest, sketch.cellsOf(sketch.supportOf(member)));
  }
  llvm::DenseSet<int64_t> distinct;
  for (size_t i = 0; areIntegers && i < members.size() && distinct.size() < members.size(); ++i) {
    const ir::Domain domain = domainFor(members[i]);
    for (uint32_t index = 0; index < domain.size() && distinct.size() < members.size(); ++index)
      distinct.insert(domain[index]);
  }

  StringRef whyKeyword;
  if (areIntegers && distinct.size() < members.size())
    whyKeyword = "it has too few values";
  else if (areIntegers && values * values / 2 > maxPairCells)
    whyKeyword = "its pairs would not fit in memory";
  else if (areIntegers && sketch.solver.hasMatching() && members.size() > 3 && !areShifted &&
           widest <= target::Solver::maxTupleValues)
    whyKeyword = "this solver bounds it by matching";
  if (whyKeyword.empty()) {
    if (members.size() * members.size() > context.limits.formulaSize)
      throw Resistance{node, "has too many pairs, and members that are not integers; scale them"};
    for (size_t later = 1; later < members.size(); ++later)
      for (const NodeId earlier : ArrayRef(members).take_front(later))
        require(dag.make(Op::Ne, earlier, members[later]));
    note(subject + " became binary tables, which solve faster than its keyword here");
    return;
  }

  Positions scope;
  for (const NodeId member : members) {
    NodeId variable = variableFor(member, Slope::Mixed);
    // A global means the values of its variables, which a reuse by position does not have.
    if (!hasOwnDomains && dag[variable].op == Op::Param &&
        dag[variable].param() < formula.params.size()) {
      variable = sketch.addVariable(domainFor(member), "value", member);
      sketch.addHard(dag.make(Op::Eq, variable, member));
    }
    if (!dag[variable].isConstant()) {
      scope.push_back(dag[variable].param());
      continue;
    }
    for (const NodeId &other : members)
      if (&other != llvm::find(members, member))
        require(dag.make(Op::Ne, other, variable));
  }
  if (scope.size() > 1)
    sketch.add({ir::AllDifferent{true, ir::forbidden}.global(), scope});
  note(subject + " became a keyword, since " + whyKeyword);
}

} // namespace cpc::passes
