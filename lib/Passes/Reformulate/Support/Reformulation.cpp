#include "Reformulate/Support/Reformulation.h"

#include "cpc/Analysis/Values.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;

void reformulate(ir::Module &module, Context &context, StringRef stem,
                 function_ref<Reformulation(const ir::Formula &)> plan) {
  std::vector<Reformulation> plans;
  plans.reserve(module.formulas.size());
  for (const ir::Formula &formula : module.formulas)
    plans.push_back(plan(formula));
  // Their scopes are still positions.
  std::vector<std::vector<ir::Function>> patterns(plans.size());
  for (auto [planned, pattern] : llvm::zip_equal(plans, patterns))
    for (Part &part : planned.parts)
      pattern.push_back(std::visit(
          [&](auto &body) { return module.addBody(std::move(body), part.scope, {}); }, part.body));

  module.replaceFunctions(
      ir::BodyKind::Formula, [&](const ir::Function &function, std::vector<ir::Function> &out) {
        const Reformulation &planned = plans[function.body];
        if (context.wantsRemarks && !planned.remark.empty())
          context.diagnostics.remark(function.source, planned.remark);
        ir::Scope variables = function.scope;
        for (const ir::Domain *domain : planned.added)
          variables.push_back(module.addVariable(stem, domain, function.source));
        for (const ir::Function &part : patterns[function.body])
          out.push_back({part.kind, part.body, pick(variables, part.scope), function.source});
        return !planned.parts.empty();
      });
}

bool isLarge(const ir::Formula &formula) {
  constexpr double smallTable = 256;
  return formula.params.size() > 3 && ir::spaceOf(ir::sizesOf(formula.params)) > smallTable;
}

FormulaCutter::FormulaCutter(const ir::Formula &formula, std::optional<ir::Cost> ub)
    : dag(formula), ub(ub && formula.clamped ? ir::boundAsReal(*ub) : ir::infinity),
      params(formula.params) {
  root = isLarge(formula) ? copyWithExactRanges(formula) : dag.copy(formula.nodes);
}

/// Range analysis cannot see that x * (x + 1) / 2 is an integer, but trying each x can.
NodeId FormulaCutter::copyWithExactRanges(const ir::Formula &formula) {
  constexpr size_t maxWork = 20'000'000;
  size_t work = 0;
  std::vector<NodeId> newIds;
  for (const ir::Node &node : formula.nodes) {
    const NodeId id = newIds.emplace_back(dag.copy(node, newIds));
    if (dag.isInteger(id) || dag[id].isConstant() || dag.zeroSignMatters() || work > maxWork)
      continue;
    Positions used;
    const ir::Formula part = extractor.extract(dag.nodes(), id, params, used);
    const auto values = analysis::allValues(part);
    work += part.nodes.size() * (values ? values->size() : 10);
    if (values && llvm::all_of(*values, [](double value) {
          return analysis::Range::of(value).isExactInteger();
        }))
      dag.narrow(id, *llvm::min_element(*values), *llvm::max_element(*values));
  }
  return newIds.back();
}

Part FormulaCutter::cut(NodeId value) {
  Positions used;
  ir::Formula formula = extractor.extract(dag.nodes(), value, params, used);
  formula.clamped = ub != ir::infinity;
  nodesCut += formula.nodes.size();
  return {std::move(formula), std::move(used)};
}

Part FormulaCutter::cutHard(NodeId condition) {
  // With its constants gathered, a + 1 != b + 2 is the same formula as a + 2 != b + 3.
  if (const ir::Node node = dag[condition];
      infoOf(node.op).rule == ir::TypeRule::Compare && !dag.zeroSignMatters()) {
    const auto form =
        linearForm(dag, {analysis::Term{node.operands[0], 1}, {node.operands[1], -1}});
    if (form && form->terms.size() == 2) {
      const NodeId sum = buildSum(dag, form->terms, 0);
      condition = dag.make(node.op, sum, dag.constant(-form->constant));
    }
  }
  const NodeId zero = dag.constant(0);
  return cut(dag.make(Op::Select, condition, zero, dag.constant(ir::forbidden)));
}

std::optional<ir::Cost> FormulaCutter::constantCost(NodeId id) const {
  return dag[id].isConstant()
             ? std::optional(static_cast<ir::Cost>(ir::toCost(dag[id].value, ub, true)))
             : std::nullopt;
}

std::optional<std::pair<NodeId, NodeId>> FormulaCutter::matchHard(NodeId id) {
  if (dag[id].op != Op::Select)
    return std::nullopt;
  const auto [condition, ifTrue, ifFalse] = dag[id].operands;
  if (constantCost(ifFalse) == ir::forbidden && dag.isInteger(ifTrue))
    return std::pair(condition, ifTrue);
  if (constantCost(ifTrue) == ir::forbidden && dag.isInteger(ifFalse))
    return std::pair(dag.make(Op::Not, condition), ifFalse);
  return std::nullopt;
}

SmallVector<NodeId> FormulaCutter::conjuncts(NodeId condition) {
  SmallVector<NodeId> found;
  SmallVector<NodeId> pending{condition};
  llvm::DenseSet<NodeId> seen;
  while (!pending.empty()) {
    const NodeId id = pending.pop_back_val();
    const ir::Node node = dag[id];
    if (!seen.insert(id).second)
      continue;
    if (node.op == Op::And) {
      llvm::append_range(pending, llvm::reverse(node.inputs()));
    } else if (const ir::Node inner = dag[node.operands[0]];
               node.op == Op::Not && inner.op == Op::Or) {
      for (const NodeId input : llvm::reverse(inner.inputs()))
        pending.push_back(dag.make(Op::Not, input));
    } else {
      found.push_back(id);
    }
  }
  return found;
}

NodeId FormulaCutter::addParam(const ir::Domain *domain) {
  params.push_back(domain);
  return dag.addParam(analysis::Range::of(*domain));
}

} // namespace cpc::passes
