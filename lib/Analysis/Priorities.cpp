#include "cpc/Analysis/Priorities.h"

#include "cpc/Analysis/Exhaustive.h"
#include "cpc/Analysis/Range.h"
#include "cpc/IR/Builder.h"
#include "cpc/IR/GlobalViews.h"
#include "cpc/IR/TableBuilder.h"

namespace cpc::analysis {
namespace {

using ir::BodyKind;
using ir::Cost;
using ir::NodeId;
using ir::Op;

/// Of its costs that do not forbid. A result above 2^53 is no cost.
std::optional<Cost> greatestCostOf(const ir::Formula &formula) {
  constexpr double maxOperations = 3e7;
  // A choice is seen through, since one branch is often `inf`.
  const FormulaRanges ranges(formula);
  double greatest = 0;
  ir::walkDown(formula.root(), [&](NodeId id, auto need) {
    if (formula.nodes[id].op == Op::Select)
      llvm::for_each(formula.nodes[id].inputs().drop_front(), need);
    else if (!formula.nodes[id].is(ir::infinity))
      greatest = std::max(greatest, ranges[id].hi);
  });
  if (const auto values =
          greatest > ir::maxExact ? allValues(formula, maxOperations) : std::nullopt) {
    greatest = 0;
    for (const double value : *values)
      greatest = value < ir::infinity ? std::max(greatest, value) : greatest;
  }
  return greatest <= ir::maxExact ? std::optional(static_cast<Cost>(std::ceil(greatest)))
                                  : std::nullopt;
}

/// A soft comparison as a formula. It costs its gap, up to its delta.
ir::Formula formulaOf(const ir::Comparison &comparison, ArrayRef<const ir::Domain *> domains) {
  ir::Builder builder;
  const NodeId x = builder.param(0);
  const NodeId gap = comparison.makeGap(builder, x, builder.param(domains.size() - 1));
  const NodeId isNear =
      builder.make(Op::Le, gap, builder.constant(static_cast<double>(comparison.delta)));
  const NodeId cost = builder.make(Op::Max, gap, builder.constant(0));
  const NodeId root = builder.make(Op::Select, isNear, cost, builder.constant(ir::forbidden));
  ir::Formula formula{llvm::to_vector<4>(domains), {}};
  ir::Extractor().extract(builder.nodes(), root, formula.nodes);
  return formula;
}

void makeFormulasOfComparisons(ir::Module &module) {
  module.replaceFunctions(BodyKind::Global, [&](const ir::Function &function, auto &out) {
    const ir::Global &global = module.globals[function.body];
    if (!global.keyword->isComparison() || canScale(global))
      return false;
    ir::Scope scope = function.scope;
    scope.erase(llvm::unique(scope), scope.end());
    out.push_back(module.addBody(formulaOf(ir::Comparison::of(global), module.domainsOf(scope)),
                                 scope, function.source));
    return true;
  });
}

/// A result may be a little off its integer, and must not be further off once it is multiplied.
NodeId nearestInteger(ir::Builder &builder, NodeId result) {
  // A half would round an odd number above 2^52 up.
  return builder.make(Op::Int, builder.make(Op::Add, result, builder.constant(0.25)));
}

void scaleCosts(ir::Formula &formula, int64_t factor) {
  if (ir::hardConditionOf(formula))
    return;
  const NodeId result = formula.root();
  const bool isIntegral = FormulaRanges(formula)[result].integral;
  replaceRoot(formula, [&](ir::Builder &builder) {
    const NodeId times = builder.constant(static_cast<double>(factor));
    if (isIntegral)
      return builder.make(Op::Mul, result, times);
    // What is no cost stays as it is, so it forbids, or is an error, as before.
    const NodeId whole = nearestInteger(builder, result);
    const NodeId distance = builder.make(Op::Abs, builder.make(Op::Sub, result, whole));
    const NodeId isCost = builder.make(Op::Le, distance, builder.constant(ir::costTolerance));
    return builder.make(Op::Select, isCost, builder.make(Op::Mul, whole, times), result);
  });
}

void addTermsOfNextPriority(ir::Module &module) {
  ir::Priority &next = module.priorities.front();
  for (ir::Function &term : next.terms)
    module.functions.emplace_back(std::move(term)).body += module.formulas.size();
  std::ranges::move(next.formulas, std::back_inserter(module.formulas));
  module.priorities.erase(module.priorities.begin());
  module.removeUnusedBodies();
}

/// One formula that adds up the costs of functions, and requires what they forbid.
class Total {
public:
  explicit Total(const ir::Module &module) : module(module) {}

  /// False if that is not possible.
  bool add(const ir::Function &function, Cost reached) {
    constexpr double maxTableTuples = 1e6;
    if (function.kind == BodyKind::Global ||
        (function.kind == BodyKind::Formula
             ? !module.hasOwnDomains(function)
             : ir::spaceOf(module.tables[function.body].sizes()) > maxTableTuples))
      return false;
    const bool isFormula = function.kind == BodyKind::Formula;
    NodeId cost = isFormula ? resultOf(function) : entryOf(function);
    Range range = Range::integers(ir::forbidden, ir::maxExact);
    if (isFormula)
      range = FormulaRanges(module.formulas[function.body])[module.formulas[function.body].root()];
    if (!range.integral)
      cost = builder.make(Op::Select, builder.make(Op::Lt, cost, constant(-ir::costTolerance)),
                          constant(ir::forbidden), nearestInteger(builder, cost));
    if (range.lo < 0) {
      holds = builder.make(Op::And, holds, builder.make(Op::Le, constant(0), cost));
      cost = builder.make(Op::Max, cost, constant(0));
    }
    // The sum must stay exact.
    const double tooMuch = static_cast<double>(reached) + 1;
    if (!(range.hi < maxPlainCost) || range.mayBeNaN)
      cost = builder.make(Op::Min, cost, constant(tooMuch));
    greatest += range.hi < maxPlainCost ? range.hi : tooMuch;
    sum = builder.make(Op::Add, sum, cost);
    return greatest < ir::maxExact;
  }

  /// Nothing can be added after this.
  ir::Formula atMost(Cost reached) {
    const NodeId isLow = builder.make(Op::Le, sum, constant(static_cast<double>(reached)));
    const NodeId root = builder.make(Op::And, holds, isLow);
    return ir::hardFormula(module.domainsOf(scope), [&](ir::Builder &own) {
      own = std::move(builder);
      return root;
    });
  }

  ir::Scope scope;

private:
  static constexpr double maxPlainCost = 1e12;

  NodeId constant(double value) { return builder.constant(value); }

  NodeId variable(ir::VariableId id) {
    const auto [entry, isNew] = params.try_emplace(id, scope.size());
    if (isNew)
      scope.push_back(id);
    return builder.param(entry->second);
  }

  NodeId resultOf(const ir::Function &function) {
    const auto variableAt = [&](uint32_t param) { return variable(function.scope[param]); };
    return builder.copy(module.formulas[function.body], variableAt).back();
  }

  NodeId entryOf(const ir::Function &function) {
    NodeId position = constant(0);
    for (const ir::VariableId id : function.scope) {
      const ir::Domain &domain = *module.variables[id].domain;
      NodeId index =
          builder.make(Op::Sub, variable(id), constant(static_cast<double>(domain.min())));
      for (uint32_t at = 0; !domain.isRange() && at < domain.size(); ++at)
        index = builder.make(
            Op::Select,
            builder.make(Op::Eq, variable(id), constant(static_cast<double>(domain[at]))),
            constant(at), at == 0 ? constant(0) : index);
      position =
          builder.make(Op::Add, builder.make(Op::Mul, position, constant(domain.size())), index);
    }
    const IntArray costs = module.tables[function.body].allCosts();
    std::vector<double> entries;
    for (const size_t at : llvm::seq(costs.size()))
      entries.push_back(static_cast<double>(costs[at]));
    return builder.add(
        ir::Node::element(position, module.constants->arrays.intern(std::move(entries))));
  }

  const ir::Module &module;
  ir::Builder builder;
  llvm::DenseMap<ir::VariableId, uint32_t> params;
  NodeId holds = builder.constant(1);
  NodeId sum = builder.constant(0);
  double greatest = 0;
};

} // namespace

bool canScale(const ir::Global &global) {
  return global.kind() != ir::GlobalKind::Opaque &&
         (!global.keyword->isComparison() || ir::Comparison::of(global).delta == 0);
}

void scaleCosts(ir::Table &table, int64_t factor) {
  ir::TableBuilder scaled(ir::Sizes(table.sizes()), ir::multiplyCost(table.defaultCost(), factor),
                          table.rowCount());
  table.forEachRow([&](ArrayRef<uint32_t> tuple, Cost cost) {
    scaled.add(tuple, ir::multiplyCost(cost, factor));
  });
  table.replaceCosts(scaled.finish());
}

void scaleCosts(ir::Global &global, int64_t factor) {
  for (ir::GlobalParam &param : global.params)
    if (param.kind == ir::ParamKind::Cost)
      param.value = ir::multiplyCost(param.value, factor);
}

bool isSoft(const ir::Module &module, const ir::Function &function) {
  if (function.kind == BodyKind::Formula)
    return !ir::hardConditionOf(module.formulas[function.body]);
  return function.kind == BodyKind::Table
             ? module.tables[function.body].maxCost() > 0
             : maxCostOf(module.globals[function.body], function.scope.size()) > 0;
}

std::optional<Cost> greatestTotal(const ir::Module &module) {
  const auto byFormula = llvm::map_to_vector(module.formulas, greatestCostOf);
  Cost total = 0;
  for (const ir::Function &function : module.functions) {
    std::optional<Cost> own;
    if (function.kind == BodyKind::Formula)
      own = byFormula[function.body];
    else if (function.kind == BodyKind::Table)
      own = std::max<Cost>(module.tables[function.body].maxCost(), 0);
    else if (module.globals[function.body].kind() != ir::GlobalKind::Opaque)
      own = maxCostOf(module.globals[function.body], function.scope.size());
    total = ir::addCosts(total, own.value_or(INT64_MAX));
  }
  total = module.ub ? std::clamp<Cost>(*module.ub - 1, 0, total) : total;
  return total == INT64_MAX ? std::nullopt : std::optional(total);
}

bool weighNextPriority(ir::Module &module) {
  const auto span = greatestTotal(moduleOf(module.priorities.front(), module));
  const auto total = greatestTotal(module);
  if (!span || !total || ir::multiplyCost(*total + 1, *span + 1) > ir::solverMaxCost)
    return false;
  const int64_t weight = *span + 1;
  // A result from the UB up is forbidden, however inexact it is.
  const auto staysExact = [&](const ir::Formula &formula) {
    return ir::multiplyCost(std::min(greatestCostOf(formula).value_or(INT64_MAX), *total + 1),
                            weight) <= ir::maxExactInteger;
  };
  if (!llvm::all_of(module.formulas, staysExact))
    return false;

  makeFormulasOfComparisons(module);
  for (ir::Formula &formula : module.formulas)
    scaleCosts(formula, weight);
  for (ir::Table &table : module.tables)
    scaleCosts(table, weight);
  for (ir::Global &global : module.globals)
    scaleCosts(global, weight);
  if (module.ub)
    module.ub = std::min(*module.ub, *total + 1) * weight;
  module.objective = {};
  addTermsOfNextPriority(module);
  return true;
}

bool moveToNextPriority(ir::Module &module, Cost reached) {
  makeFormulasOfComparisons(module);
  Total total(module);
  Origin source = module.priorities.front().source;
  const auto costs = [&](const ir::Function &function) { return isSoft(module, function); };
  for (const ir::Function &function : llvm::make_filter_range(module.functions, costs)) {
    if (!total.add(function, reached))
      return false;
    source = function.source;
  }
  std::erase_if(module.functions, costs);
  module.functions.push_back(module.addBody(total.atMost(reached), total.scope, source));
  module.ub.reset();
  module.objective = module.priorities.front().objective;
  addTermsOfNextPriority(module);
  return true;
}

} // namespace cpc::analysis
