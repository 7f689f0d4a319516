// Adds a module's functions to the graph. A variable that an equation defines becomes that
// expression, and so follows the others.
#include "Build/Steps.h"
#include "Build/Translator.h"
#include "cpc/IR/GlobalViews.h"

namespace cpc::search {
namespace {

using ir::BodyKind;
using ir::GlobalKind;

class FunctionAdder {
public:
  explicit FunctionAdder(GraphBuilder &builder)
      : builder(builder), graph(builder.graph), module(*graph.module), translator(builder),
        recipes(module.formulas.size()), usesLeft(module.countUses(BodyKind::Formula)) {}

  void run() {
    graph.nodeOfVariable.assign(module.variables.size(), noNode);
    findDefinitions();
    for (ir::VariableId id = 0; id < module.variables.size(); ++id)
      nodeOf(id);
    for (const ir::Function &function : module.functions) {
      builder.poll();
      add(function);
    }
    graph.objective = builder.apply(Kind::Sum, std::move(objective));
  }

private:
  const Recipe &recipeOf(const ir::Function &function) {
    std::unique_ptr<Recipe> &recipe = recipes[function.body];
    if (!recipe)
      recipe = std::make_unique<Recipe>(module.formulas[function.body], module);
    return *recipe;
  }

  bool isTranslated(const ir::Function &function) const {
    return function.kind == BodyKind::Formula && module.hasOwnDomains(function);
  }

  /// Members of an `alldiff` stay free, because moves that exchange values need them.
  void findDefinitions() {
    std::vector<uint8_t> hasEquation;
    std::vector<uint8_t> hasAllDiff;
    for (const ir::Formula &formula : module.formulas) {
      hasEquation.push_back(formula.nodes.back().op == ir::Op::Select && formula.has(ir::Op::Eq));
      hasAllDiff.push_back(formula.has(ir::Op::AllDiff));
    }
    std::vector<bool> staysFree(module.variables.size());
    for (const ir::Function &function : module.functions)
      if (function.kind == BodyKind::Global ||
          (function.kind == BodyKind::Formula && hasAllDiff[function.body]))
        for (const ir::VariableId id : function.scope)
          staysFree[id] = true;
    for (const ir::Function &function : module.functions) {
      if (!isTranslated(function) || !hasEquation[function.body])
        continue;
      builder.poll();
      for (const auto &[param, value] : recipeOf(function).definitions)
        if (const ir::VariableId id = function.scope[param];
            !staysFree[id] && module.variables[id].domain->isRange())
          definitions.try_emplace(id, &function, value);
    }
  }

  NodeId nodeOf(ir::VariableId id, unsigned depth = 0) {
    constexpr unsigned maxDepth = 1000;
    NodeId &node = graph.nodeOfVariable[id];
    const ir::Variable &variable = module.variables[id];
    const auto lo = static_cast<double>(variable.domain->min());
    const auto hi = static_cast<double>(variable.domain->max());
    if (node == noNode && (variable.pin || variable.domain->size() == 1))
      node = builder.constant(static_cast<double>(variable.constantValue()));
    if (const auto found = definitions.find(id);
        node == noNode && found != definitions.end() && depth < maxDepth) {
      const auto [function, value] = found->second;
      // In a circle of definitions, the variable that is met again stays free.
      definitions.erase(found);
      SmallVector<NodeId> params;
      for (const ir::VariableId other : function->scope)
        params.push_back(other == id ? noNode : nodeOf(other, depth + 1));
      translator.start(recipeOf(*function), params);
      // Its equation stays, and is broken where the expression leaves the domain.
      if (node == noNode)
        node = builder.least({builder.greatest({translator.valueOf(value), builder.constant(lo)}),
                              builder.constant(hi)});
    }
    if (node == noNode)
      node = builder.variable(variable.domain, lo, hi);
    return node;
  }

  void add(const ir::Function &function) {
    SmallVector<NodeId> scope;
    for (const ir::VariableId id : function.scope)
      scope.push_back(graph.nodeOfVariable[id]);
    source = function.source;
    if (isTranslated(function)) {
      const Recipe &recipe = recipeOf(function);
      translator.start(recipe, scope);
      for (const Recipe::Condition &condition : recipe.conditions)
        builder.require(translator.distanceFrom(condition), source);
      builder.add(objective, translator.valueOf(recipe.cost), 1);
      if (--usesLeft[function.body] == 0)
        recipes[function.body].reset();
    } else if (function.kind != BodyKind::Global ||
               !addKeyword(module.globals[function.body], scope)) {
      addLookup(function, scope);
    }
  }

  /// Each of `violations` costs `price`, or forbids.
  void charge(NodeId violations, ir::Cost price) {
    if (module.forbids(price))
      builder.require(violations, source);
    else
      builder.add(objective, violations, static_cast<double>(price));
  }

  NodeId excess(ArrayRef<Input> terms, int64_t constant) {
    return builder.apply(Kind::Positive, builder.affine(terms, static_cast<double>(constant)));
  }

  /// False unless the keyword is a few nodes.
  bool addKeyword(const ir::Global &global, ArrayRef<NodeId> scope) {
    if (global.keyword->isComparison()) {
      const auto [kind, constant, delta] = ir::Comparison::of(global);
      const bool isStrict = kind == GlobalKind::Greater || kind == GlobalKind::Less;
      const int64_t sign = kind == GlobalKind::LessEqual || kind == GlobalKind::Less ? -1 : 1;
      const auto weight = static_cast<double>(sign);
      const NodeId gap = builder.apply(
          kind == GlobalKind::Equal ? Kind::Magnitude : Kind::Sum,
          builder.affine({{scope[1], weight}, {scope[0], -weight}},
                         static_cast<double>((sign * constant) + (isStrict ? 1 : 0))));
      charge(excess({{gap}}, -delta), ir::forbidden);
      if (delta > 0)
        charge(excess({{gap}}, 0), 1);
      return true;
    }
    if (global.kind() == GlobalKind::Disjunction) {
      const auto [lengths, penalty] = ir::Disjunction::of(global);
      const NodeId overlap = builder.least({excess({{scope[0], 1}, {scope[1], -1}}, lengths[0]),
                                            excess({{scope[1], 1}, {scope[0], -1}}, lengths[1])});
      charge(module.forbids(penalty) ? overlap : builder.truth(overlap), penalty);
      return true;
    }
    if (global.kind() == GlobalKind::AllDifferent) {
      const auto [countsVariables, price] = ir::AllDifferent::of(global);
      if (countsVariables || module.forbids(price))
        charge(builder.clashes(scope), price);
      return countsVariables || module.forbids(price);
    }
    return global.kind() == GlobalKind::Cardinality &&
           addQuotas(ir::Cardinality::of(global), scope);
  }

  bool addQuotas(const ir::Cardinality &cardinality, ArrayRef<NodeId> scope) {
    if (cardinality.countsVariables && !module.forbids(cardinality.cost))
      return false;
    for (const ir::Cardinality::Quota &quota : cardinality.quotas) {
      Affine takers;
      for (const NodeId member : scope)
        builder.add(takers,
                    builder.apply(Kind::IsZero,
                                  builder.affine({{member}}, -static_cast<double>(quota.value))),
                    1);
      const NodeId count = builder.apply(Kind::Sum, std::move(takers));
      charge(excess({{count, -1}}, quota.low), quota.shortageCost);
      charge(excess({{count, 1}}, -quota.high), quota.excessCost);
    }
    return true;
  }

  void addLookup(const ir::Function &function, ArrayRef<NodeId> scope) {
    if (scope.empty() && function.kind == BodyKind::Table) {
      charge(builder.constant(1), module.tables[function.body].defaultCost());
      return;
    }
    Lookup lookup{&function};
    double greatest = ir::maxExact;
    bool mayForbid = true;
    if (function.kind == BodyKind::Table) {
      const auto [entry, isNew] = tableBounds.try_emplace(function.body);
      if (isNew)
        entry->second = boundsOf(module.tables[function.body]);
      std::tie(mayForbid, greatest) = entry->second;
    } else if (function.kind == BodyKind::Global &&
               !module.globals[function.body].keyword->isArithmetic()) {
      ir::Global counting = module.globals[function.body];
      const auto price =
          std::ranges::find(counting.params, ir::ParamKind::Cost, &ir::GlobalParam::kind);
      if (module.forbids(std::exchange(price->value, 1))) {
        lookup.counting = std::move(counting);
        greatest = 0;
      }
    }
    const double least = mayForbid ? -static_cast<double>(scope.size() + 1) : 0;
    const NodeId cost = builder.lookup(std::move(lookup), scope, least, greatest);
    charge(excess({{cost, -1}}, 0), ir::forbidden);
    builder.add(objective, excess({{cost, 1}}, 0), 1);
  }

  /// Whether it forbids some tuple, and the greatest cost of the others.
  std::pair<bool, double> boundsOf(const ir::Table &table) const {
    std::pair<bool, double> bounds{false, 0};
    table.allCostsAre([&](ir::Cost cost) {
      bounds.first |= module.forbids(cost);
      bounds.second = std::max(bounds.second, module.forbids(cost) ? 0 : static_cast<double>(cost));
      return true;
    });
    return bounds;
  }

  GraphBuilder &builder;
  Graph &graph;
  const ir::Module &module;
  Translator translator;
  std::vector<std::unique_ptr<Recipe>> recipes;
  std::vector<uint32_t> usesLeft;
  llvm::DenseMap<ir::VariableId, std::pair<const ir::Function *, ir::NodeId>> definitions;
  llvm::DenseMap<uint32_t, std::pair<bool, double>> tableBounds;
  Affine objective;
  Origin source;
};

} // namespace

void addFunctions(GraphBuilder &builder) { FunctionAdder(builder).run(); }

} // namespace cpc::search
