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

std::optional<LinearForm> asSumOfOperands(const Simplifier &dag, NodeId id) {
  const Op op = dag[id].op;
  const auto [a, b, c] = dag[id].operands;
  if (op == Op::Not && dag.isBool(a))
    return LinearForm{{{a, -1}}, 1};
  if (op == Op::Select && dag.isInteger(id) && dag.isBool(a) && dag[b].isConstant() &&
      dag[c].isConstant())
    return LinearForm{{{a, dag[b].value - dag[c].value}}, dag[c].value};
  if (!isLinear(dag, id))
    return std::nullopt;
  if (op == Op::Mul || op == Op::Neg)
    return LinearForm{{{a, op == Op::Mul ? dag[b].value : -1}}};
  return LinearForm{{{a, 1}, {b, op == Op::Add ? 1.0 : -1.0}}};
}

std::optional<LinearForm> openedSum(const Simplifier &dag, ArrayRef<Term> parts, Opener open) {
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
    if (const auto inner = node.isConstant() ? LinearForm{{}, node.value} : open(term)) {
      magnitude += std::abs(term.weight * inner->constant);
      form.constant += term.weight * inner->constant;
      for (const auto [operand, weight] : inner->terms)
        pending.push({operand, term.weight * weight});
    } else {
      magnitude += std::abs(term.weight) * dag.range(term.node).magnitude();
      form.terms.push_back(term);
    }
  }
  if (magnitude >= ir::maxExact)
    return std::nullopt;
  std::ranges::reverse(form.terms);
  return form;
}

std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts,
                                     NodeFilter mayExpand) {
  return openedSum(dag, parts, [&](Term term) {
    return isLinear(dag, term.node) && mayExpand(term.node) ? asSumOfOperands(dag, term.node)
                                                            : std::nullopt;
  });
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

std::optional<Entry> entryAt(const Simplifier &dag, NodeId root, NodeFilter mayExpand) {
  constexpr size_t leastOptions = 3;
  Entry entry{ir::noNode, {}, root};
  while (dag[entry.otherwise].op == Op::Select &&
         (entry.otherwise == root || mayExpand(entry.otherwise))) {
    const auto [test, ifTrue, ifFalse] = dag[entry.otherwise].operands;
    const auto [index, key, unused] = dag[test].operands;
    if (dag[test].op != Op::Eq || !dag[key].isConstant() || !dag.isInteger(index) ||
        (!entry.options.empty() && index != entry.index))
      break;
    entry.index = index;
    entry.options.emplace_back(dag[key].value, ifTrue);
    entry.otherwise = ifFalse;
  }
  return entry.options.size() < leastOptions ? std::nullopt : std::optional(std::move(entry));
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
