// A choice by an index, as in `(i == 0 ? x : i == 1 ? y : z) == 7`, reads many variables, but only
// one of them for each value of the index. So the formula is stated once for each branch.
#include "Reformulate/Support/Decomposer.h"

#include "cpc/Analysis/Values.h"

#include <llvm/ADT/BitVector.h>

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;

constexpr unsigned maxIndexVariables = 2;
constexpr double maxIndexTuples = 1e5;

class BranchFinder {
public:
  BranchFinder(Sketch &sketch, NodeId choice) : sketch(sketch), dag(sketch.dag), choice(choice) {
    for (SmallVector<NodeId> pending{choice}; !pending.empty();) {
      const ir::Node node = dag[pending.pop_back_val()];
      if (node.op != Op::Select || !seen.insert(node.operands[0]).second)
        continue;
      const Support wider = index | sketch.supportOf(node.operands[0]);
      if (wider.count <= maxIndexVariables && sketch.cellsOf(wider) <= maxIndexTuples) {
        index = wider;
        pending.append({node.operands[1], node.operands[2]});
      }
    }
  }

  /// For each branch that can be taken, a condition on the index, and its value.
  std::vector<std::pair<NodeId, NodeId>> branches() {
    struct Visit {
      NodeId node;
      NodeId when;
      llvm::BitVector tuples;
    };
    std::vector<std::pair<NodeId, NodeId>> found;
    std::vector<Visit> pending{
        {choice, dag.constant(1),
         llvm::BitVector(static_cast<unsigned>(sketch.cellsOf(index)), true)}};
    while (!pending.empty()) {
      Visit visit = std::move(pending.back());
      pending.pop_back();
      const ir::Node node = dag[visit.node];
      const auto [condition, ifTrue, ifFalse] = node.operands;
      if (visit.tuples.none())
        continue;
      const auto holds = node.op == Op::Select && (index | sketch.supportOf(visit.node)) != index
                             ? truthOf(condition)
                             : std::nullopt;
      if (!holds) {
        found.emplace_back(visit.when, visit.node);
        continue;
      }
      llvm::BitVector taken = visit.tuples;
      taken &= *holds;
      // Mostly the conditions exclude each other, and one need not repeat those before it.
      const NodeId when = taken == *holds ? condition : dag.make(Op::And, visit.when, condition);
      pending.push_back({ifFalse, dag.make(Op::And, visit.when, dag.make(Op::Not, condition)),
                         visit.tuples.reset(*holds)});
      pending.push_back({ifTrue, when, std::move(taken)});
    }
    return found;
  }

  Support index;

private:
  /// For each tuple of the index; nothing if `condition` reads other variables.
  std::optional<llvm::BitVector> truthOf(NodeId condition) {
    const Support own = sketch.supportOf(condition);
    const auto values = (index | own) == index ? sketch.valuesOf(condition) : std::nullopt;
    if (!values)
      return std::nullopt;
    llvm::BitVector holds(static_cast<unsigned>(sketch.cellsOf(index)));
    const bool readsOnlyFirst = own.count < index.count && own.params[0] == index.params[0];
    const size_t repeats = readsOnlyFirst ? holds.size() / values->size() : 1;
    for (unsigned tuple = 0; tuple < holds.size(); ++tuple)
      holds[tuple] = (*values)[tuple / repeats % values->size()] != 0;
    return holds;
  }

  Sketch &sketch;
  analysis::Simplifier &dag;
  NodeId choice;
  llvm::DenseSet<NodeId> seen;
};

} // namespace

std::vector<Decomposer::Case> Decomposer::casesOf(NodeId root) {
  constexpr size_t maxDistance = 12;
  // The way down to the choice, always into the operand with the most variables.
  Nodes path{root};
  Support beside;
  const auto isChoice = [&](NodeId id) {
    return dag[id].op == Op::Select &&
           sketch.supportOf(dag[id].operands[0]).count <= maxIndexVariables &&
           // `c ? value : 0` is what a case looks like already.
           !(id == root && dag[dag[id].operands[2]].is(0));
  };
  while (!isChoice(path.back())) {
    const ir::Node node = dag[path.back()];
    // So is `g || condition`, which splitDisjunction looks into.
    if (node.inputs().empty() || path.size() > maxDistance || node.op == Op::Or ||
        node.op == Op::AllDiff)
      return {};
    const NodeId *widest = llvm::max_element(node.inputs(), [&](NodeId a, NodeId b) {
      return sketch.supportOf(a).count < sketch.supportOf(b).count;
    });
    for (const NodeId &input : node.inputs())
      beside = &input == widest ? beside : beside | sketch.supportOf(input);
    if (beside.count > 2)
      return {};
    path.push_back(*widest);
  }

  BranchFinder finder(sketch, path.back());
  const auto branches = finder.branches();
  // With more variables around it, the choice is better off as a variable of its own.
  if (branches.size() < 2 || ((finder.index | beside).count > 2 && beside.count > 1))
    return {};
  std::vector<Case> cases;
  for (auto [when, value] : branches) {
    for (size_t level = path.size() - 1; level-- > 0;) {
      ir::Node node = dag[path[level]];
      std::replace(node.operands.begin(), node.operands.begin() + node.inputs().size(),
                   path[level + 1], value);
      value = dag.make(node.op, node.operands[0], node.operands[1], node.operands[2]);
    }
    cases.push_back({when, value});
  }
  note("a choice became a function for each branch");
  return cases;
}

} // namespace cpc::passes
