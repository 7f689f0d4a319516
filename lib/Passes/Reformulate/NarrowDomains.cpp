// Puts the Bounds to use. A variable whose indices may move just gets a smaller domain. Any other
// keeps its own, and where its tables would be huge, they are written on a narrow copy of it.
#include "Reformulate/Intervals/Profile.h"
#include "Support/Bodies.h"
#include "cpc/IR/Builder.h"
#include "cpc/Structure/Bounds.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/MapVector.h>

#include <map>

namespace cpc::passes {
namespace {

using ir::Op;
using ir::VariableId;
using structure::Bounds;
using structure::Extent;
using structure::TightRow;
using structure::valueOfRank;
using target::Solver;

/// A copy must have this many times fewer values.
constexpr double worthACopy = 8;

/// The run of indices that holds all values with these ranks.
Extent indicesOf(const ir::Domain &domain, Extent ranks) {
  if (domain.isRange())
    return ranks;
  Extent indices{UINT32_MAX, 0};
  for (const uint32_t rank : llvm::seq_inclusive(ranks.first, ranks.last))
    indices = {std::min(indices.first, domain.indexOfRank(rank)),
               std::max(indices.last, domain.indexOfRank(rank))};
  return indices;
}

ir::Domain slice(const ir::Domain &domain, Extent indices) {
  if (domain.isRange())
    return {domain[indices.first], indices.size()};
  std::vector<int64_t> values;
  for (const uint32_t index : llvm::seq_inclusive(indices.first, indices.last))
    values.push_back(domain[index]);
  return ir::Domain(std::move(values));
}

/// Whether the solver could take the formula neither as a table, nor as keywords.
bool isHuge(const ir::Formula &formula, const ir::Module &module, const Context &context) {
  constexpr double manyRows = 1e6;
  if (ir::spaceOf(ir::sizesOf(formula.params)) <= Solver::maxCells)
    return false;
  return formula.params.size() > 3 ? context.estimateRows(formula).value_or(ir::infinity) > manyRows
                                   : !asKeywords(formula, module.ub);
}

class Narrowing {
public:
  Narrowing(ir::Module &module, Context &context, Bounds bounds)
      : module(module), context(context), bounds(std::move(bounds)),
        keepsDomain(this->bounds.isInOtherFunction) {
    // An alldiff is best on variables whose domains start alike.
    for (const ir::Function &function : module.functions)
      if (function.kind == ir::BodyKind::Formula)
        for (const ir::Node &node : nodesOfAllDiff(function))
          keepsDomain[function.scope[node.param()]] = true;
  }

  void run() {
    for (ArrayRef rest(bounds.tightRows); !rest.empty();) {
      ir::Function &function = module.functions[rest.front().function];
      const auto own = rest.take_while(
          [&](const TightRow &row) { return row.function == rest.front().function; });
      rest = rest.drop_front(own.size());
      function.body =
          module.addBody(withLeastSum(module.formulas[function.body], module.ub, own), {}, {}).body;
    }
    module.removeUnusedBodies();
    for (const VariableId id : bounds.probed)
      stateBounds(id);
    for (const auto [id, needsCopy] : llvm::enumerate(findNeedsForCopies()))
      if (!keepsDomain[id])
        narrow(id, needsCopy);
    if (narrowed.empty())
      return;
    restateFormulas();
    for (const auto &[id, narrow] : narrowed)
      if (id != narrow)
        require({id, narrow}, [](ir::Builder &builder) {
          const ir::NodeId original = builder.param(0);
          return builder.make(Op::Eq, original, builder.param(1));
        });
    fold(module, context);
    dropIgnored(module, context);
    dropZero(module, context);
  }

private:
  /// The parameters that are items of an alldiff as they stand.
  SmallVector<ir::Node> nodesOfAllDiff(const ir::Function &function) const {
    SmallVector<ir::Node> items;
    const ArrayRef<ir::Node> nodes = module.formulas[function.body].nodes;
    for (const ir::Node &node : function.scope.size() > 2 ? nodes : std::nullopt)
      for (const ir::NodeId input :
           node.calls(ir::Condition::AllDiff) ? node.inputs() : std::nullopt)
        if (nodes[input].op == Op::Param)
          items.push_back(nodes[input]);
    return items;
  }

  void require(const ir::Scope &scope, function_ref<ir::NodeId(ir::Builder &)> condition) {
    module.functions.push_back(module.addBody(ir::hardFormula(module.domainsOf(scope), condition),
                                              scope, module.variables[scope.front()].source));
  }

  void stateBounds(VariableId id) {
    const ir::Domain &domain = *module.variables[id].domain;
    const double least = valueOfRank(domain, bounds.extents[id].first);
    const double greatest = valueOfRank(domain, bounds.extents[id].last);
    require({id}, [&](ir::Builder &builder) {
      const ir::NodeId value = builder.param(0);
      const ir::NodeId isAbove = builder.make(Op::Le, builder.constant(least), value);
      return builder.make(Op::And, isAbove,
                          builder.make(Op::Le, value, builder.constant(greatest)));
    });
    if (context.wantsRemarks)
      context.diagnostics.remark(module.variables[id].source,
                                 "the hard lines together leave " +
                                     quote(module.variables[id].name) + " the values from " +
                                     formatReal(least) + " to " + formatReal(greatest));
  }

  /// For each variable, whether it has lost most of its values, and is in a huge formula.
  std::vector<char> findNeedsForCopies() const {
    const auto hasLostMost = [&](VariableId id) {
      return worthACopy * bounds.extents[id].size() <= module.variables[id].domain->size();
    };
    std::vector<char> needs(module.variables.size());
    for (const ir::Function &function : module.functions) {
      const auto isOpen = [&](VariableId id) { return !needs[id] && hasLostMost(id); };
      if (context.keep != Keep::Ranking && function.kind == ir::BodyKind::Formula &&
          llvm::any_of(function.scope, isOpen) &&
          isHuge(module.formulas[function.body], module, context))
        for (const VariableId id : function.scope)
          needs[id] = hasLostMost(id);
    }
    return needs;
  }

  void narrow(VariableId id, bool needsCopy) {
    const ir::Variable variable = module.variables[id];
    if (variable.isConstant() || variable.pin || variable.isInterval())
      return;
    const ir::Domain &declared = *variable.domain;
    const Extent indices = indicesOf(declared, bounds.extents[id]);
    const bool mayMove = variable.isAdded || context.keep == Keep::Ranking;
    const Extent own{mayMove ? indices.first : 0, indices.last};
    // Even where all solutions are kept, the end of a domain that the solver cannot hold may go.
    const bool mayShrink =
        context.keep != Keep::Solutions || (needsCopy && declared.size() > Solver::maxTupleValues);
    // Variables with different domains cannot share a table, so a small gain is left to the solver.
    const uint32_t wantedSize = variable.isAdded ? declared.size() - 1 : declared.size() / 2;
    if (mayShrink && own.size() <= wantedSize) {
      module.variables[id].domain = module.domains.intern(slice(declared, own));
      module.variables[id].kept |= own.size() == 1;
      module.legend.skipped.resize(id + 1);
      module.legend.skipped[id] = own.first;
      narrowed[id] = id;
    }
    const double size = module.variables[id].domain->size();
    if (needsCopy && worthACopy * indices.size() <= size &&
        size * indices.size() <= Solver::maxCells / 10)
      narrowed[id] = module.addVariable(
          variable.name, module.domains.intern(slice(declared, indices)), variable.source);
  }

  void restateFormulas() {
    std::map<std::pair<uint32_t, SmallVector<const ir::Domain *, 4>>, uint32_t> bodies;
    for (ir::Function &function : module.functions) {
      if (llvm::none_of(function.scope, [&](VariableId id) { return narrowed.contains(id); }))
        continue;
      CPC_ASSERT(function.kind == ir::BodyKind::Formula, "only formulas have narrowed variables");
      for (VariableId &id : function.scope)
        id = narrowed.contains(id) ? narrowed[id] : id;
      auto params = module.domainsOf(function.scope);
      const auto [entry, isNew] = bodies.try_emplace({function.body, params});
      if (isNew) {
        ir::Formula formula = module.formulas[function.body];
        formula.params = std::move(params);
        entry->second = module.addBody(std::move(formula), {}, {}).body;
      }
      function.body = entry->second;
    }
    module.removeUnusedBodies();
  }

  ir::Module &module;
  Context &context;
  Bounds bounds;
  std::vector<bool> keepsDomain;
  /// For each variable that has a narrow domain: the variable with it, itself or a copy.
  llvm::MapVector<VariableId, VariableId> narrowed;
};

} // namespace

void narrowDomains(ir::Module &module, Context &context) {
  // Where no domain may change, only a model with a large formula can gain much.
  if (context.keep == Keep::Solutions &&
      llvm::none_of(module.formulas, [&](const ir::Formula &formula) {
        return ir::spaceOf(ir::sizesOf(formula.params)) > context.solver.fineCells();
      }))
    return;
  const bool reportsBound = context.reportBound && module.legend.costs != ir::Legend::Costs::Ranks;
  structure::Structure view(module, {.expanded = context.expandedResources});
  Bounds bounds = findBounds(view, reportsBound);
  // Nothing here has looked at the solutions that cost the UB or more.
  if (reportsBound && !bounds.conflict && bounds.leastTotal < ir::maxExact)
    context.reportBound(
        std::min(static_cast<ir::Cost>(bounds.leastTotal), module.ub.value_or(INT64_MAX)));
  if (reportsBound && bounds.conflict && context.hasSolution)
    context.reportBound(module.ub.value_or(0));
  if (!bounds.conflict) {
    Narrowing(module, context, std::move(bounds)).run();
    return;
  }
  // The known solution is the best, and nobody will see this file, so it need not say why.
  if (context.hasSolution && context.keep == Keep::Ranking) {
    module.functions.clear();
    module.removeUnusedBodies();
    for (ir::Variable &variable : module.variables) {
      if (variable.isConstant())
        continue;
      variable.domain = module.domains.intern(ir::Domain((*variable.domain)[0], 1));
      variable.kept = true;
      variable.storage = ir::Storage::Enumerated;
    }
  }
  module.functions.push_back(module.addBody(ir::Table::constant({}, ir::forbidden), {}, {}));
  if (context.wantsRemarks)
    context.diagnostics.remark(*bounds.conflict,
                               "with the bounds that the other lines and the UB give, this cannot "
                               "hold, so the output has no solution");
}

} // namespace cpc::passes
