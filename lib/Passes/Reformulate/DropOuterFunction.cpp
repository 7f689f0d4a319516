// `sqrt(a * a + b * b + c * c)` is least where the sum is. The sum is a small cost for each term,
// while the root needs a variable for the total. So if nothing else has a cost, the root can go.
#include "Reformulate/Sketch/Sketch.h"
#include "cpc/Analysis/Exhaustive.h"

namespace cpc::passes {
namespace {

using analysis::Slope;
using ir::NodeId;
using ir::Op;

bool onlyForbids(const ir::Module &module, const ir::Function &function) {
  if (function.kind == ir::BodyKind::Formula)
    return ir::hardConditionOf(module.formulas[function.body]).has_value();
  if (function.kind == ir::BodyKind::Table)
    return module.tables[function.body].maxCost() == 0;
  const ir::Global &global = module.globals[function.body];
  return global.kind() != ir::GlobalKind::Opaque && maxCostOf(global, function.scope.size()) == 0;
}

} // namespace

void dropOuterFunction(ir::Module &module, Context &context) {
  if (context.keep != Keep::Ranking)
    return;
  auto costs = llvm::make_filter_range(module.functions, [&](const ir::Function &function) {
    return !onlyForbids(module, function);
  });
  if (!llvm::hasSingleElement(costs) || costs.begin()->kind != ir::BodyKind::Formula)
    return;
  ir::Function &function = *costs.begin();
  const ir::Formula &formula = module.formulas[function.body];
  Sketch sketch(formula, module, context.solver);
  analysis::Simplifier &dag = sketch.dag;
  const NodeId sum = sketch.dominatorOf(sketch.root);
  const Slope slope = slopeOfCost(dag, sketch.root, sum);
  const auto whole = linearForm(dag, analysis::Term{sketch.root, 1});
  if (!isLinear(dag, sum) || sketch.isSmall(sum) || slope == Slope::Mixed ||
      dag.zeroSignMatters() || (whole && whole->terms.size() > 1) ||
      analysis::mayGiveNoCost(formula, module.ub))
    return;

  // The new cost is the distance of the sum from its best end.
  const analysis::Range range = dag.range(sum);
  if (range.hi - range.lo >= ir::maxExact)
    return;
  const double sign = slope == Slope::Rising ? 1 : -1;
  const double best = slope == Slope::Rising ? range.lo : range.hi;
  const auto span = static_cast<int64_t>(range.hi - range.lo);
  const auto costAt = [&](int64_t distance) {
    const NodeId total = dag.constant(best + (sign * static_cast<double>(distance)));
    return sketch.constantCost(sketch.substitute(sketch.root, sum, total));
  };
  const int64_t ub = *llvm::partition_point(llvm::seq(span + 1), [&](int64_t distance) {
    return !module.forbids(costAt(distance).value_or(ir::forbidden));
  });
  // Where the function is flat, as `max(0, sum - 50)` is, the solver would search for no gain.
  constexpr int64_t samples = 16;
  const int64_t stride = std::max<int64_t>(1, span / samples);
  for (int64_t distance = stride; distance < ub; distance += stride)
    if (costAt(distance) == costAt(distance - stride))
      return;

  Part part =
      sketch.cut(dag.make(Op::Mul, dag.make(Op::Sub, sum, dag.constant(best)), dag.constant(sign)));
  std::get<ir::Formula>(part.body).clamped = true;
  function = module.addBody(std::get<ir::Formula>(std::move(part.body)),
                            pick(function.scope, part.scope), function.source);
  module.removeUnusedBodies();
  module.ub = ub;
  module.legend.costs = ir::Legend::Costs::Ranks;
  if (context.wantsRemarks)
    context.diagnostics.remark(function.source, "the solver gets only the sum inside this "
                                                "function, which has the same best solutions");
}

} // namespace cpc::passes
