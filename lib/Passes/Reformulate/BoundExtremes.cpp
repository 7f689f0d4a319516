// `minimize max(a, b, c)` as an expert writes it: a variable `peak`, `hard(a <= peak)` for each
// term, and `minimize peak`. Nothing says that a term reaches the peak; the optimum sees to that.
//
// The Decomposer would find the same. But here the variable is there in time for its domain to be
// narrowed, and to become an interval.
#include "Reformulate/Support/Sketch.h"
#include "cpc/Analysis/Values.h"
#include "cpc/Target/Intervals.h"

#include <numeric>

namespace cpc::passes {
namespace {

using analysis::Slope;
using ir::NodeId;
using ir::Op;

/// The values that the extreme can have, as far as its range and the steps of its terms tell.
/// Nothing if there are more than `maxValues`.
std::optional<ir::Domain> domainOf(Sketch &sketch, NodeId extreme, ArrayRef<NodeId> terms,
                                   double maxValues) {
  const analysis::Range range = sketch.dag.range(extreme);
  const auto least = static_cast<int64_t>(range.lo);
  int64_t step = 0;
  for (const NodeId term : terms) {
    const auto form = linearForm(sketch.dag, analysis::Term{term, 1});
    if (!form)
      return std::nullopt;
    step = std::gcd(step, static_cast<int64_t>(form->constant) - least);
    for (const analysis::Term &each : form->terms)
      step = std::gcd(step, static_cast<int64_t>(each.weight));
  }
  const double count = ((range.hi - range.lo) / static_cast<double>(step)) + 1;
  if (step == 1 && count <= maxValues)
    return ir::Domain(least, static_cast<uint32_t>(count));
  if (!(count <= std::min(maxValues, target::Solver::maxAddedValues)))
    return std::nullopt;
  std::vector<int64_t> values;
  for (int64_t value = least; static_cast<double>(value) <= range.hi; value += step)
    values.push_back(value);
  return ir::Domain(std::move(values));
}

Reformulation planFor(const ir::Formula &formula, ir::Module &module, const Context &context) {
  Sketch sketch(formula, module, context.solver);
  analysis::Simplifier &dag = sketch.dag;
  const NodeId foot = sketch.footOf(sketch.root);
  const Op op = dag[foot].op;
  const bool isMax = op == Op::Max || op == Op::Or;
  if ((!isMax && op != Op::Min && op != Op::And) || !dag.isInteger(foot) || dag.zeroSignMatters() ||
      slopeOfCost(dag, sketch.root, foot) != (isMax ? Slope::Rising : Slope::Falling) ||
      analysis::mayGiveNoCost(formula, module.ub))
    return {};
  const auto isWide = [](const ir::Domain *domain) { return domain->size() >= target::wideDomain; };
  const SmallVector<NodeId> terms = operandsOfChain(dag, foot, op);
  const bool areTimes =
      !dag.isBool(foot) && llvm::all_of(formula.params, isWide) &&
      llvm::all_of(terms, [&](NodeId term) { return sketch.supportOf(term).count <= 1; });
  // A formula that could be one table must not get a variable that the solver cannot hold.
  const double space = ir::spaceOf(ir::sizesOf(formula.params));
  const double maxValues = areTimes || space > target::Solver::maxCells
                               ? static_cast<double>(Limits::solverInt)
                               : target::Solver::maxAddedValues;
  if (terms.size() < 2 || space <= target::Solver::harmlessTuples ||
      (sketch.isSmall(foot) && !areTimes))
    return {};
  auto domain = domainOf(sketch, foot, terms, maxValues);
  if (!domain)
    return {};

  const NodeId bound = sketch.addVariable(std::move(*domain), isMax ? "max" : "min", foot);
  for (const NodeId term : terms)
    sketch.addHard(isMax ? dag.make(Op::Le, term, bound) : dag.make(Op::Le, bound, term));
  sketch.addCost(sketch.substitute(sketch.root, foot, bound));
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
