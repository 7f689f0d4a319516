// A schedule says little of its times: how far two may be apart, and what a late one costs. As
// tables, that takes the square of the horizon. As keywords on interval variables, it takes none.
// An interval can be in nothing else, so variables that are linked change all together or not at
// all.
#include "Reformulate/Support/Profile.h"
#include "Reformulate/Support/Sketch.h"
#include "cpc/Target/Intervals.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;

/// Adds a variable for the greatest of `terms`, each a variable plus a constant, with conditions on
/// two variables only. That it is at least each term is easy. To say that it equals one, each term
/// has a *witness*: either the maximum itself, if this is the first term to reach it, or else a
/// resting value of its own, far below. A selector ranges over the resting values and must differ
/// from every witness, so not all can rest. For a least, `sign` is -1, and all is mirrored.
NodeId addExtreme(Sketch &sketch, ArrayRef<NodeId> terms, double sign) {
  analysis::Simplifier &dag = sketch.dag;
  const auto count = static_cast<double>(terms.size());
  double floor = ir::infinity;
  double least = -ir::infinity;
  double top = -ir::infinity;
  for (const NodeId term : terms) {
    const auto [low, high] = std::minmax({sign * dag.range(term).lo, sign * dag.range(term).hi});
    floor = std::min(floor, low);
    least = std::max(least, low);
    top = std::max(top, high);
  }
  const auto addRange = [&](double low, double high, StringRef stem) {
    return sketch.addVariable(
        {static_cast<int64_t>(sign > 0 ? low : -high), static_cast<uint32_t>(high - low) + 1},
        stem);
  };
  const auto atLeast = [&](NodeId a, NodeId b, double by) {
    const NodeId shifted = dag.make(Op::Add, b, dag.constant(sign * by));
    return sign > 0 ? dag.make(Op::Le, shifted, a) : dag.make(Op::Le, a, shifted);
  };
  const NodeId extreme = addRange(least, top, sign > 0 ? "max" : "min");
  const double far = top - floor + 1;
  const double firstRest = floor - far - count;
  const NodeId selector = addRange(firstRest, firstRest + count - 1, "which");
  for (const auto [index, term] : llvm::enumerate(terms)) {
    const double rest = firstRest + static_cast<double>(index);
    const NodeId witness = addRange(rest, top, "witness");
    const auto unlessResting = [&](NodeId other, double by) {
      sketch.addHard(dag.make(Op::Or, atLeast(witness, other, by), atLeast(other, witness, far)));
    };
    sketch.addHard(atLeast(extreme, term, 0));
    sketch.addHard(dag.make(Op::Or, dag.make(Op::Eq, witness, dag.constant(sign * rest)),
                            atLeast(witness, dag.constant(0), least)));
    sketch.addHard(atLeast(term, witness, 0));
    unlessResting(extreme, 0);
    for (const NodeId earlier : terms.take_front(index))
      unlessResting(earlier, 1);
    sketch.addHard(dag.make(Op::Ne, selector, witness));
  }
  return extreme;
}

/// `formula` as parts on one or two variables: itself, or a function of a `max` or `min` of them.
std::optional<Reformulation> asPairs(const ir::Formula &formula, ir::Module &module,
                                     target::Solver solver) {
  // A maximum has a condition for each pair of its terms, so a long one is taken in rounds.
  constexpr size_t maxTerms = 12;
  constexpr size_t maxOuterNodes = 100;
  Sketch sketch(formula, module, solver);
  analysis::Simplifier &dag = sketch.dag;
  if (asKeywords(formula, module.ub)) {
    sketch.add(
        {formula, llvm::to_vector<4>(llvm::seq(static_cast<uint32_t>(formula.params.size())))});
    return sketch.finish();
  }
  const NodeId foot = sketch.footOf(sketch.root);
  const Op op = dag[foot].op;
  if ((op != Op::Max && op != Op::Min) || !dag.isInteger(foot) ||
      sketch.root - foot > maxOuterNodes || dag.range(foot).magnitude() > 1 << 26)
    return std::nullopt;
  SmallVector<NodeId> terms = analysis::flatten(dag.nodes(), foot, op, [](NodeId) { return true; });
  if (llvm::any_of(terms, [&](NodeId term) {
        return sketch.supportOf(term).count > 1 || !dag.isInteger(term) ||
               dag.range(term).magnitude() > 1 << 26;
      }))
    return std::nullopt;
  while (terms.size() > 1) {
    SmallVector<NodeId> next;
    for (ArrayRef rest(terms); !rest.empty();
         rest = rest.drop_front(std::min(maxTerms, rest.size())))
      next.push_back(rest.size() == 1
                         ? rest.front()
                         : addExtreme(sketch, rest.take_front(maxTerms), op == Op::Max ? 1 : -1));
    terms = std::move(next);
  }
  sketch.addCost(sketch.substitute(sketch.root, foot, terms.front()));
  return sketch.finish();
}

/// `formula` as keywords, with an added variable of the one value 0 for those on one variable.
std::optional<Reformulation> planFor(const ir::Formula &formula, ir::Module &module,
                                     target::Solver solver) {
  auto pairs = asPairs(formula, module, solver);
  if (!pairs)
    return std::nullopt;
  Reformulation plan{{},
                     std::move(pairs->added),
                     "became arithmetic keywords on interval variables, "
                     "since tables on such wide ranges would be slow"};
  std::optional<uint32_t> origin;
  for (Part &part : pairs->parts) {
    if (part.scope.empty()) {
      plan.parts.push_back(std::move(part));
      continue;
    }
    auto keywords = asKeywords(std::get<ir::Formula>(part.body), module.ub);
    if (!keywords)
      return std::nullopt;
    if (part.scope.size() == 1 && !origin && !keywords->globals.empty()) {
      origin = formula.params.size() + plan.added.size();
      plan.added.push_back({module.domains.intern(ir::Domain(0, 1)), "zero"});
    }
    for (ir::Global &global : keywords->globals)
      plan.parts.push_back(
          {std::move(global), {part.scope[0], part.scope.size() == 2 ? part.scope[1] : *origin}});
    if (keywords->constant != 0 || plan.parts.empty())
      plan.parts.push_back({ir::Table::constant({}, keywords->constant), {}});
  }
  return plan;
}

class IntervalFinder {
public:
  IntervalFinder(ir::Module &module, const Context &context)
      : module(module), context(context), groups(static_cast<unsigned>(module.variables.size())),
        plans(module.formulas.size()), isPlanned(module.formulas.size()) {
    for (const ir::Function &function : module.functions)
      for (const ir::VariableId id : function.scope)
        if (!module.variables[id].isConstant() && !module.variables[function.scope[0]].isConstant())
          groups.join(function.scope[0], id);
    groups.compress();
  }

  /// For each variable, whether it is to become an interval.
  std::vector<bool> choose() {
    std::vector<bool> isChosen(groups.getNumClasses());
    for (const ir::Function &function : module.functions) {
      const auto isWide = [&](ir::VariableId id) {
        return module.variables[id].domain->size() >= target::wideDomain;
      };
      if (function.scope.size() > 1 && llvm::count_if(function.scope, isWide) > 1)
        isChosen[groupOf(function)] = true;
      if (function.scope.size() == 1 &&
          module.variables[function.scope[0]].domain->size() > context.limits.domainSize)
        isChosen[groupOf(function)] = true;
    }
    for (const auto &[id, variable] : llvm::enumerate(module.variables))
      if (!variable.domain->isRange() || variable.kept || variable.isInterval() ||
          variable.isConstant())
        isChosen[groups[id]] = false;
    for (const ir::Function &function : module.functions)
      if (!function.scope.empty() && isChosen[groupOf(function)] && !suitsIntervals(function))
        isChosen[groupOf(function)] = false;
    std::vector<bool> byVariable;
    for (const auto id : llvm::seq(static_cast<unsigned>(module.variables.size())))
      byVariable.push_back(isChosen[groups[id]]);
    return byVariable;
  }

  ir::Module &module;
  const Context &context;
  llvm::IntEqClasses groups;
  std::vector<Reformulation> plans;

private:
  unsigned groupOf(const ir::Function &function) const {
    const auto *free = llvm::find_if(
        function.scope, [&](ir::VariableId id) { return !module.variables[id].isConstant(); });
    return groups[free == function.scope.end() ? function.scope[0] : *free];
  }

  bool suitsIntervals(const ir::Function &function) {
    if (function.kind == ir::BodyKind::Global)
      return module.globals[function.body].keyword->isArithmetic() &&
             function.scope[0] != function.scope[1];
    if (function.kind == ir::BodyKind::Table)
      return function.scope.size() == 1 && target::penaltyRuns(module.tables[function.body]);
    const ir::Formula &formula = module.formulas[function.body];
    if (!module.hasOwnDomains(function))
      return false;
    if (!isPlanned[function.body])
      plans[function.body] = planFor(formula, module, context.solver).value_or(Reformulation());
    isPlanned[function.body] = true;
    return !plans[function.body].parts.empty();
  }

  std::vector<bool> isPlanned;
};

} // namespace

void useIntervals(ir::Module &module, Context &context) {
  if (!context.allowsIntervals || llvm::none_of(module.variables, [](const ir::Variable &variable) {
        return variable.domain->size() >= target::wideDomain;
      }))
    return;
  IntervalFinder finder(module, context);
  const std::vector<bool> isChosen = finder.choose();
  applyPlans(module, context, finder.plans, [&](const ir::Function &function) {
    return !function.scope.empty() && isChosen[function.scope[0]];
  });
  for (const auto &[id, variable] : llvm::enumerate(module.variables))
    if (id >= isChosen.size() || isChosen[id])
      variable.storage = ir::Storage::Either;
}

} // namespace cpc::passes
