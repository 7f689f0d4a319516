// Finds the long sum that a formula depends on.
#include "Reformulate/Support/SumFunction.h"
#include "cpc/Analysis/Values.h"

#include <map>
#include <set>

namespace cpc::passes {
namespace {

using analysis::Term;
using ir::NodeId;
using ir::Op;

/// The lowest node that every path from the root to a parameter goes through.
NodeId footOf(const analysis::Simplifier &dag, NodeId root) {
  NodeId foot = root;
  for (std::set<NodeId> open{root}; !open.empty();) {
    const NodeId id = *open.rbegin();
    if (dag[id].op == Op::Param)
      break;
    if (open.size() == 1)
      foot = id;
    open.erase(id);
    for (const NodeId input : dag[id].inputs())
      if (!dag[input].isConstant())
        open.insert(input);
  }
  return foot;
}

/// What lies above `foot`, as a formula of the sum's total without its `constant`.
std::vector<ir::Node> outerFunction(const analysis::Simplifier &dag, NodeId foot, NodeId root,
                                    double constant) {
  std::vector<ir::Node> nodes = dag.nodes().take_front(root + 1).vec();
  const auto add = [&](ir::Node node) {
    nodes.push_back(node);
    return static_cast<NodeId>(nodes.size() - 1);
  };
  const ir::Node total{Op::Add, {add({Op::Param, {}, 0}), add({Op::Constant, {}, constant})}, 0};
  const bool isComparison = infoOf(dag[foot].op).rule == ir::TypeRule::Compare;
  const ir::Node replacement =
      isComparison ? ir::Node{dag[foot].op, {add(total), add({})}, 0} : total;
  nodes[foot] = replacement;
  std::vector<ir::Node> outer;
  ir::Extractor().extract(nodes, root, outer);
  return outer;
}

/// Nothing, if a term is on too many tuples to be a link of a chain.
std::optional<std::vector<Addend>> addendsOf(FormulaCutter &cutter, ArrayRef<Term> terms) {
  constexpr size_t maxNodes = 10'000'000;
  std::vector<Addend> addends;
  std::map<Positions, size_t> byParams;
  for (const Term &term : terms) {
    const Part part = cutter.cut(term.node);
    const auto &formula = std::get<ir::Formula>(part.body);
    const auto values = part.scope.size() <= 3 && cutter.nodesCut < maxNodes
                            ? analysis::allValues(formula)
                            : std::nullopt;
    if (!values)
      return std::nullopt;
    const auto [entry, isNew] = byParams.try_emplace(part.scope, addends.size());
    if (isNew)
      addends.push_back(
          {part.scope, ir::sizesOf(formula.params), std::vector<int64_t>(values->size())});
    for (auto [sum, value] : llvm::zip_equal(addends[entry->second].values, *values))
      sum += static_cast<int64_t>(term.weight * value);
  }
  return addends;
}

} // namespace

std::optional<ir::Cost> SumFunction::costOver(int64_t least, int64_t greatest) const {
  std::vector<analysis::Range> ranges;
  computeRanges(
      outer, analysis::Range::integers(static_cast<double>(least), static_cast<double>(greatest)),
      ranges);
  const analysis::Range &result = ranges.back();
  if (!result.mayBeNaN && (result.hi < -ir::costTolerance || result.lo >= ub))
    return ir::forbidden;
  const auto cost = static_cast<ir::Cost>(ir::toCost(result.lo, ub, true));
  return result.isPoint() && cost != ir::invalidCost ? std::optional(cost) : std::nullopt;
}

Reformulation reformulateSum(const ir::Formula &formula, std::optional<ir::Cost> ub,
                             ir::DomainPool &domains) {
  constexpr size_t fewestAddends = 4;
  FormulaCutter cutter(formula, ub);
  const NodeId footId = footOf(cutter.dag, cutter.root);
  const ir::Node foot = cutter.dag[footId];
  const auto form =
      infoOf(foot.op).rule == ir::TypeRule::Compare
          ? linearForm(cutter.dag, {Term{foot.operands[0], 1}, {foot.operands[1], -1}})
          : linearForm(cutter.dag, Term{footId, 1});
  if (!form || cutter.dag.zeroSignMatters())
    return leftWhole("its terms are not provably integers, so they cannot be regrouped");
  auto addends = addendsOf(cutter, form->terms);
  if (!addends || addends->size() < fewestAddends)
    return leftWhole(
        "it is not a sum, a hard conjunction, or a function of one sum of small terms");

  const SumFunction sum{std::move(*addends),
                        outerFunction(cutter.dag, footId, cutter.root, form->constant), cutter.ub,
                        static_cast<uint32_t>(formula.params.size())};
  if (auto knapsacks = asKnapsacks(sum, /*mayAddVariables=*/false, domains))
    return std::move(*knapsacks);
  Reformulation chain = asChain(sum, domains);
  if (auto knapsacks =
          chain.parts.empty() ? asKnapsacks(sum, /*mayAddVariables=*/true, domains) : std::nullopt)
    return std::move(*knapsacks);
  return chain;
}

bool isStubborn(const Part &part, std::optional<ir::Cost> ub) {
  const auto &formula = std::get<ir::Formula>(part.body);
  ir::DomainPool scratch;
  return isLarge(formula) && reformulateSum(formula, ub, scratch).parts.empty();
}

void chainSums(ir::Module &module, Context &context) {
  reformulate(module, context, "sum", [&](const ir::Formula &formula) {
    return isLarge(formula) ? reformulateSum(formula, module.ub, module.domains) : Reformulation();
  });
}

} // namespace cpc::passes
