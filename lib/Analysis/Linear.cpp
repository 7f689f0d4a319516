#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/DenseSet.h>

#include <queue>

namespace cpc::analysis {

using ir::NodeId;
using ir::Op;

bool isLinear(const Simplifier &dag, NodeId id) {
  const ir::Node &node = dag[id];
  const bool hasShape = node.op == Op::Add || node.op == Op::Sub || node.op == Op::Neg ||
                        (node.op == Op::Mul && dag[node.operands[1]].isConstant());
  return hasShape && dag.isInteger(id) &&
         llvm::all_of(node.inputs(), [&](NodeId input) { return dag.isInteger(input); });
}

std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts,
                                     NodeFilter mayExpand) {
  // Users before operands, so that a shared node is expanded once, with its whole weight.
  const auto isEarlier = [](const Term &a, const Term &b) { return a.node < b.node; };
  std::priority_queue<Term, SmallVector<Term, 16>, decltype(isEarlier)> pending(parts.begin(),
                                                                                parts.end());
  LinearForm form;
  double magnitude = 0;
  while (!pending.empty()) {
    Term term{pending.top().node, 0};
    double gross = 0;
    for (; !pending.empty() && pending.top().node == term.node; pending.pop()) {
      term.weight += pending.top().weight;
      gross += std::abs(pending.top().weight);
    }
    if (!dag.isInteger(term.node) || gross >= ir::maxExact)
      return std::nullopt;
    if (term.weight == 0)
      continue;
    const ir::Node &node = dag[term.node];
    const auto [a, b, unused] = node.operands;
    if (!isLinear(dag, term.node) || !mayExpand(term.node)) {
      magnitude += std::abs(term.weight) * dag.range(term.node).magnitude();
      if (node.isConstant())
        form.constant += term.weight * node.value;
      else
        form.terms.push_back(term);
    } else if (node.op == Op::Mul || node.op == Op::Neg) {
      pending.push({a, term.weight * (node.op == Op::Mul ? dag[b].value : -1)});
    } else {
      pending.push({a, term.weight});
      pending.push({b, node.op == Op::Add ? term.weight : -term.weight});
    }
  }
  if (magnitude >= ir::maxExact)
    return std::nullopt;
  std::ranges::reverse(form.terms);
  return form;
}

std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts) {
  return linearForm(dag, parts, [](NodeId) { return true; });
}

NodeId buildSum(Simplifier &dag, ArrayRef<Term> terms, double constant) {
  if (terms.empty())
    return dag.constant(constant);
  const auto scaled = [&](NodeId node, double weight) {
    return weight == -1 ? dag.make(Op::Neg, node) : dag.make(Op::Mul, node, dag.constant(weight));
  };
  NodeId sum = scaled(terms.front().node, terms.front().weight);
  for (const Term &term : terms.drop_front())
    sum = dag.make(term.weight < 0 ? Op::Sub : Op::Add, sum,
                   scaled(term.node, std::abs(term.weight)));
  return constant == 0 ? sum : dag.make(Op::Add, sum, dag.constant(constant));
}

SmallVector<NodeId> flatten(ArrayRef<ir::Node> nodes, NodeId root, Op op, NodeFilter mayExpand) {
  SmallVector<NodeId> operands;
  SmallVector<NodeId> pending{root};
  llvm::SmallDenseSet<NodeId, 16> seen;
  while (!pending.empty()) {
    const NodeId id = pending.pop_back_val();
    if (!seen.insert(id).second)
      continue;
    if (nodes[id].op == op && (id == root || mayExpand(id)))
      llvm::append_range(pending, llvm::reverse(nodes[id].inputs()));
    else
      operands.push_back(id);
  }
  return operands;
}

SmallVector<NodeId> operandsOfChain(Simplifier &dag, NodeId root, Op op) {
  const bool isLogic = op == Op::And || op == Op::Or;
  SmallVector<NodeId> found;
  SmallVector<NodeId> pending{root};
  llvm::SmallDenseSet<NodeId, 16> seen;
  while (!pending.empty()) {
    const NodeId id = pending.pop_back_val();
    const ir::Node node = dag[id];
    const ir::Node inner = dag[node.operands[0]];
    if (!seen.insert(id).second)
      continue;
    if (node.op == op && llvm::all_of(node.inputs(), [&](NodeId in) { return dag.isInteger(in); }))
      llvm::append_range(pending, llvm::reverse(node.inputs()));
    else if (isLogic && node.op == Op::Not && inner.op == (op == Op::And ? Op::Or : Op::And))
      for (const NodeId input : llvm::reverse(inner.inputs()))
        pending.push_back(dag.make(Op::Not, input));
    else
      found.push_back(id);
  }
  return found;
}

} // namespace cpc::analysis
