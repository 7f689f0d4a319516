// `minimize max(a, b, c)` as an expert writes it: a variable `peak`, `hard(a <= peak)` for each
// term, and `minimize peak`. Nothing says that a term reaches the peak; the optimum sees to that.
//
// The Decomposer would find the same. But here the variable is there in time for its domain to be
// narrowed, and to become an interval.
#include "Reformulate/Sketch/Sketch.h"
#include "cpc/Analysis/Exhaustive.h"
#include "cpc/Support/Budget.h"
#include "cpc/Target/Intervals.h"

#include <set>

namespace cpc::passes {
namespace {

using analysis::Slope;
using ir::NodeId;
using ir::Op;

/// In increasing order: all the values of the sum `term`, and perhaps more. Nothing if they are
/// many.
std::optional<std::vector<double>> valuesOfSum(Sketch &sketch, NodeId term, Budget &budget) {
  const auto form = linearForm(sketch.dag, analysis::Term{term, 1});
  if (!form)
    return std::nullopt;
  std::vector<double> sums{form->constant};
  for (const auto [node, weight] : form->terms) {
    auto own = sketch.dag.isBool(node) ? std::vector{0.0, 1.0} : sketch.valuesOf(node);
    if (!own || !budget.spend(own->size()))
      return std::nullopt;
    std::vector<double> longer;
    for (const double value : std::set(own->begin(), own->end())) {
      const auto before = std::ssize(longer);
      for (const double sum : sums)
        longer.push_back(sum + (weight * value));
      std::ranges::inplace_merge(longer, longer.begin() + before);
      longer.erase(llvm::unique(longer), longer.end());
      if (!budget.spend(longer.size()))
        return std::nullopt;
    }
    sums = std::move(longer);
  }
  return sums;
}

/// The values of the terms that the extreme can have, if they are few.
std::optional<ir::Domain> listedDomain(Sketch &sketch, NodeId extreme, ArrayRef<NodeId> terms) {
  Budget budget{2e6};
  std::vector<int64_t> all;
  for (const NodeId term : terms) {
    const auto own = valuesOfSum(sketch, term, budget);
    if (!own)
      return std::nullopt;
    for (const double value : *own)
      if (sketch.dag.range(extreme).contains(value))
        all.push_back(static_cast<int64_t>(value));
  }
  llvm::sort(all);
  all.erase(llvm::unique(all), all.end());
  if (all.empty() || static_cast<double>(all.size()) > target::Solver::maxAddedValues)
    return std::nullopt;
  return ir::Domain(std::move(all));
}

/// A constant, or a wide range plus a constant: what an interval variable can be compared with.
bool isTime(const Sketch &sketch, NodeId term) {
  const auto form = linearForm(sketch.dag, analysis::Term{term, 1});
  return form && form->terms.size() <= 1 && llvm::all_of(form->terms, [&](analysis::Term each) {
           const ir::Node &node = sketch.dag[each.node];
           return each.weight == 1 && node.op == Op::Param &&
                  sketch.domainOf(node.param()).isRange() &&
                  sketch.domainOf(node.param()).size() >= target::wideDomain;
         });
}

Reformulation planFor(const ir::Formula &formula, ir::Module &module, const Context &context) {
  Sketch sketch(formula, module, context.solver);
  analysis::Simplifier &dag = sketch.dag;
  const NodeId dominator = sketch.dominatorOf(sketch.root);
  const Op op = dag[dominator].op;
  const bool isMax = op == Op::Max || op == Op::Or;
  if ((!isMax && op != Op::Min && op != Op::And) || !dag.isInteger(dominator) ||
      dag.zeroSignMatters() ||
      slopeOfCost(dag, sketch.root, dominator) != (isMax ? Slope::Rising : Slope::Falling) ||
      analysis::mayGiveNoCost(formula, module.ub))
    return {};
  const SmallVector<NodeId> terms = operandsOfChain(dag, dominator, op);
  const bool areTimes = llvm::all_of(terms, [&](NodeId term) { return isTime(sketch, term); });
  const double space = ir::spaceOf(ir::sizesOf(formula.params));
  if (terms.size() < 2 || space <= target::Solver::harmlessTuples ||
      (sketch.isSmall(dominator) && !areTimes))
    return {};
  auto domain = areTimes ? std::nullopt : listedDomain(sketch, dominator, terms);
  // A vast range may yet be narrowed. That is worth a try only where nothing else would work.
  const analysis::Range range = dag.range(dominator);
  const double maxValues = areTimes || space > target::Solver::maxCells
                               ? static_cast<double>(Limits::solverInt)
                               : target::Solver::maxAddedValues;
  if (!domain && range.hi - range.lo >= maxValues)
    return {};
  if (!domain)
    domain.emplace(static_cast<int64_t>(range.lo), static_cast<uint32_t>(range.hi - range.lo) + 1);

  const NodeId bound = sketch.addVariable(std::move(*domain), isMax ? "max" : "min", dominator);
  for (const NodeId term : terms)
    sketch.addHard(isMax ? dag.make(Op::Le, term, bound) : dag.make(Op::Le, bound, term));
  // The variable may have values that the extreme has not.
  Part cost = sketch.cut(sketch.substitute(sketch.root, dominator, bound));
  if (analysis::mayGiveNoCost(std::get<ir::Formula>(cost.body), module.ub))
    return {};
  sketch.add(std::move(cost));
  Reformulation plan = sketch.finish();
  plan.remark =
      ("its '" + infoOf(op).name + "' became a variable that only bounds each term").str();
  return plan;
}

} // namespace

void boundExtremes(ir::Module &module, Context &context) {
  if (context.keep == Keep::Solutions)
    return;
  std::vector<Reformulation> plans(module.formulas.size());
  for (auto [plan, formula] : llvm::zip_equal(plans, module.formulas))
    if (formula.params.size() > 1 && !ir::hardConditionOf(formula) &&
        llvm::any_of(std::array{Op::Max, Op::Min, Op::Or, Op::And},
                     [&](Op op) { return formula.has(op); }))
      plan = planFor(formula, module, context);
  applyPlans(module, context, plans);
}

} // namespace cpc::passes
