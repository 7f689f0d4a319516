// Before 1.3, toulbar2 bounds the costs under an alldiff as if every variable could have its
// cheapest value. In a permutation, each value is taken once, so an amount may be moved from all
// the costs of one value to a constant, as it may from all those of one variable. With the right
// amounts, the constant is the cost of the cheapest matching. No solution's total changes.
//
// Where values are left over, added variables take them, in increasing order.
#include "Reformulate/Matching.h"
#include "Support/Bodies.h"
#include "cpc/IR/Builder.h"

#include <set>

namespace cpc::passes {
namespace {

using ir::Cost;
using ir::Op;
using ir::VariableId;

/// The work is cubic in this.
constexpr size_t maxValues = 500;

/// Whether `function` says just that its variables all differ.
bool isPlainAllDiff(const ir::Module &module, const ir::Function &function) {
  if (function.kind != ir::BodyKind::Formula || function.scope.size() < 3)
    return false;
  const ir::Formula &formula = module.formulas[function.body];
  const auto condition = ir::hardConditionOf(formula);
  if (!condition || !formula.nodes[*condition].calls(ir::Condition::AllDiff) ||
      !module.hasOwnDomains(function))
    return false;
  const ArrayRef<ir::NodeId> items = formula.nodes[*condition].inputs();
  return std::set(items.begin(), items.end()).size() == function.scope.size() &&
         items.size() == function.scope.size() &&
         llvm::all_of(items, [&](ir::NodeId id) { return formula.nodes[id].op == Op::Param; });
}

class Pricing {
public:
  Pricing(ir::Module &module, Context &context)
      : module(module), context(context), prices(module.variables.size()),
        isPrice(module.functions.size()), isChanged(module.variables.size()) {
    for (const auto &[number, function] : llvm::enumerate(module.functions))
      if (function.scope.size() == 1 &&
          module.variables[function.scope[0]].domain->size() <= maxValues)
        isPrice[number] = addPrices(function);
  }

  void price(ir::Function &allDiff) {
    std::set<int64_t> all;
    for (const VariableId id : allDiff.scope) {
      const ir::Domain &domain = *module.variables[id].domain;
      if (domain.size() > maxValues || module.variables[id].isConstant())
        return;
      for (const uint32_t index : llvm::seq(domain.size()))
        all.insert(domain[index]);
    }
    // With many values to spare, few variables want the same one.
    if (all.size() < allDiff.scope.size() ||
        all.size() > std::min(maxValues, 5 * allDiff.scope.size() / 4))
      return;
    const ir::Domain *values = module.domains.intern(ir::Domain({all.begin(), all.end()}));

    CostMatrix costs(all.size(), std::vector<Cost>(all.size()));
    Cost apart = 0;
    for (auto [id, row] : llvm::zip(allDiff.scope, costs)) {
      std::ranges::fill(row, ir::forbidden);
      Cost least = INT64_MAX;
      for (auto [entry, own] : pairUp(id, *values, row)) {
        if (*own > ir::maxExactInteger / static_cast<Cost>(maxValues))
          return;
        *entry = *own;
        least = *own == ir::forbidden ? least : std::min(least, *own);
      }
      apart = ir::addCosts(apart, least);
    }
    const auto [together, columns] = extractCheapestMatching(costs);
    for (const auto [id, column] : llvm::zip(allDiff.scope, columns))
      matched[id] = module.variables[id].domain->indexOf((*values)[column]).value_or(0);
    if (together == apart || apart == INT64_MAX)
      return;
    added.push_back(module.addBody(ir::Table::constant({}, together), {}, allDiff.source));
    if (together == ir::forbidden)
      return;
    addSpares(allDiff, values);
    for (auto [id, row] : llvm::zip_equal(allDiff.scope, costs)) {
      isChanged[id] = true;
      for (auto [entry, own] : pairUp(id, *values, row))
        *own = *entry;
    }
    if (context.wantsRemarks)
      context.diagnostics.remark(allDiff.source,
                                 "the cost of its cheapest matching became a constant");
  }

  /// If nothing else binds the variables, this is the optimum.
  std::vector<uint32_t> suggestion() const {
    std::vector<uint32_t> indices;
    for (const auto &[id, variable] : llvm::enumerate(module.variables))
      if (!variable.isAdded)
        indices.push_back(variable.pin.value_or(matched.lookup(id)));
    return indices;
  }

  void finish() {
    llvm::erase_if(module.functions, [&](const ir::Function &function) {
      return isPrice[&function - module.functions.data()] && isChanged[function.scope[0]];
    });
    for (const auto &[id, own] : llvm::enumerate(prices)) {
      if (!isChanged[id])
        continue;
      IntArray costs(IntArray::widthFor(*llvm::max_element(own)));
      costs.append(ArrayRef(own));
      added.push_back(module.addBody(
          ir::Table::fromCosts({static_cast<uint32_t>(own.size())}, std::move(costs), 0),
          {static_cast<VariableId>(id)}, module.variables[id].source));
    }
    std::ranges::move(added, std::back_inserter(module.functions));
    module.removeUnusedBodies();
  }

private:
  std::vector<Cost> &pricesOf(VariableId id) {
    prices[id].resize(module.variables[id].domain->size());
    return prices[id];
  }

  /// False, with no change, unless each result of the unary `function` is known to be a cost.
  bool addPrices(const ir::Function &function) {
    std::vector<Cost> sums = pricesOf(function.scope[0]);
    for (auto [index, sum] : llvm::enumerate(sums)) {
      const auto cost = costOf(module, function, static_cast<uint32_t>(index));
      if (!cost || cost == ir::invalidCost || function.kind == ir::BodyKind::Global)
        return false;
      sum = module.forbids(*cost) ? ir::forbidden : ir::addCosts(sum, *cost);
    }
    pricesOf(function.scope[0]) = std::move(sums);
    return true;
  }

  /// For each value of a variable: its entry in `row`, and its price.
  std::vector<std::pair<Cost *, Cost *>> pairUp(VariableId id, const ir::Domain &values,
                                                std::vector<Cost> &row) {
    std::vector<std::pair<Cost *, Cost *>> pairs;
    for (auto [index, own] : llvm::enumerate(pricesOf(id)))
      pairs.emplace_back(&row[values.indexOf((*module.variables[id].domain)[index]).value_or(0)],
                         &own);
    return pairs;
  }

  void addSpares(ir::Function &allDiff, const ir::Domain *values) {
    ir::Scope scope = allDiff.scope;
    auto params = module.formulas[allDiff.body].params;
    while (scope.size() < values->size()) {
      const VariableId spare = module.addVariable("spare", values, allDiff.source);
      const auto isInOrder = [](ir::Builder &builder) {
        const ir::NodeId earlier = builder.param(0);
        return builder.make(Op::Lt, earlier, builder.param(1));
      };
      if (scope.size() > allDiff.scope.size())
        added.push_back(module.addBody(ir::hardFormula({values, values}, isInOrder),
                                       {scope.back(), spare}, allDiff.source));
      scope.push_back(spare);
      params.push_back(values);
    }
    prices.resize(module.variables.size());
    isChanged.resize(module.variables.size());
    allDiff = module.addBody(ir::hardAllDiff(params), scope, allDiff.source);
  }

  ir::Module &module;
  Context &context;
  /// For each variable, the sum of the functions that read only it. `isPrice` tells those.
  std::vector<std::vector<Cost>> prices;
  std::vector<bool> isPrice;
  std::vector<bool> isChanged;
  llvm::DenseMap<VariableId, uint32_t> matched;
  std::vector<ir::Function> added;
};

} // namespace

void priceMatchings(ir::Module &module, Context &context) {
  const auto isAllDiff = [&](const ir::Function &each) { return isPlainAllDiff(module, each); };
  if (context.solver.hasMatching() || llvm::none_of(module.functions, isAllDiff))
    return;
  Pricing pricing(module, context);
  for (ir::Function &function : llvm::make_filter_range(module.functions, isAllDiff))
    pricing.price(function);
  if (context.suggest)
    context.suggest(pricing.suggestion());
  pricing.finish();
}

} // namespace cpc::passes
